/* SPDX-License-Identifier: GPL-2.0 */
/* Sends messages, and repeats those that change something until they are acknowledged (RFC 2961).
 * Few are on their way at a time, so a burst cannot overrun the neighbour.
 */
#ifndef TESIGD_RSVP_SIGNAL_OUTBOX_H
#define TESIGD_RSVP_SIGNAL_OUTBOX_H

#include "instance.h"

/* A message that is being written. It must stay where draft_open() found it. */
struct draft {
	struct rsvp_peer *peer;
	enum rsvp_type type;
	struct rsvp_key key;
	enum gravity gravity; /* of an error */
	struct in6_addr to;   /* unless it goes from end to end */
	struct buffer body;
	uint8_t bytes[RSVP_MAX_BODY];
};

void outbox_open(struct rsvp_peer *peer);
void outbox_close(struct rsvp_peer *peer);
/* What was held back for a silent neighbour goes now. */
void outbox_resume(struct rsvp_peer *peer);

/* The most that a body may have on that link. */
size_t outbox_room(const struct link *link);
/* @key and @to may be NULL: it is then about no path, or for the neighbour's usual address. */
void draft_open(struct draft *draft, struct rsvp_peer *peer, enum rsvp_type type,
		const struct rsvp_key *key, const struct in6_addr *to);
/* It takes the place of any message that it outdates. Returns its MESSAGE_ID, or 0 for none. */
uint64_t outbox_deliver(const struct draft *draft);
/* Just once, under the @id that first told it, and not while one like it is being delivered. */
void outbox_send(const struct draft *draft, uint64_t id);
/* @peer may be NULL. */
void outbox_withdraw(struct rsvp_peer *peer, const struct rsvp_key *key, enum rsvp_type type,
		     enum gravity gravity);

void outbox_acknowledge(struct rsvp_peer *peer, const struct rsvp_message *message);
void outbox_hear_acks(struct rsvp_peer *peer, const struct rsvp_message *message);
/* RFC 2961, 4.8: whether @message refuses a MESSAGE_ID. The neighbour is then sent no more. */
bool outbox_hear_refusal(struct rsvp_peer *peer, const struct rsvp_message *message);
bool outbox_numbers_messages(const struct rsvp_peer *peer);

#endif
