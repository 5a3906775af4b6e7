/* SPDX-License-Identifier: GPL-2.0 */
/* Explicit and recorded routes (RFC 3209, 4.3 and 4.4).
 *
 * A router is named by its address. Where it has several links to the next one, its ID and its
 * number for the link follow (RFC 3477).
 */
#ifndef TESIGD_RSVP_ROUTE_H
#define TESIGD_RSVP_ROUTE_H

#include "message.h"
#include "tesigd/ted.h"

struct onward {
	struct link *link; /* NULL at the tail */
	bool named;	   /* by the route, as one of several */
	struct span rest;
};

void route_put_explicit(struct buffer *buffer, const struct route *route);
/* Where a Path goes next. Returns an error kind, or 0. */
uint32_t route_follow(const struct rsvp_message *path, struct onward *onward);

/* This router, and then the @rest. The @label and the @link may be 0 and NULL. */
void route_record(struct buffer *buffer, uint32_t label, const struct link *link, struct span rest);
/* The route of a Resv that came by @link. False if the TE database has none like it. */
bool route_read_recorded(struct span recorded, const struct link *link, struct route *route);

#endif
