/* SPDX-License-Identifier: GPL-2.0 */
/* Sends messages, and repeats those that change something until they are acknowledged (RFC 2961).
 * A link has only a few of those on their way, so a burst cannot overrun the neighbour.
 */
#ifndef TESIGD_RSVP_OUTBOX_H
#define TESIGD_RSVP_OUTBOX_H

#include "message.h"
#include "tesigd/link.h"

void outbox_use_socket(int fd);
void outbox_open(struct link *link);
void outbox_close(struct link *link);

/* It takes the place of any message that it outdates. */
void outbox_deliver(struct link *link, const struct rsvp_message *message);
/* Just once, and not at all while one like it is being delivered. */
void outbox_send(struct link *link, const struct rsvp_message *message);
void outbox_withdraw(struct link *link, const struct rsvp_key *key, enum rsvp_type type);

void outbox_acknowledge(struct link *link, uint64_t id);
void outbox_hear_ack(struct link *link, uint64_t id);

#endif
