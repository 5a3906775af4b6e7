/* SPDX-License-Identifier: GPL-2.0 */
/* The objects that describe traffic (RFC 2210, 3). Only a token bucket's rate matters here. */
#ifndef TESIGD_RSVP_WIRE_INTSERV_H
#define TESIGD_RSVP_WIRE_INTSERV_H

#include "object.h"

/* From the body of a SENDER_TSPEC or a FLOWSPEC. False if it has no token bucket. */
bool intserv_read_rate(struct span body, uint64_t *rate);

void intserv_put_tspec(struct buffer *buffer, uint64_t rate);
/* For controlled load, with the token bucket of @tspec, which has passed intserv_read_rate(). */
void intserv_put_flowspec(struct buffer *buffer, struct span tspec);

/* As it is before the first link. */
void intserv_put_new_adspec(struct buffer *buffer);
/* Copies the whole object @adspec, with one more link in its figures. */
void intserv_put_adspec(struct buffer *buffer, struct span adspec, uint64_t rate, uint32_t mtu);

#endif
