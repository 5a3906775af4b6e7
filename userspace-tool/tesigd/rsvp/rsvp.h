/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP-TE, as a head end uses it. */
#ifndef TESIGD_RSVP_RSVP_H
#define TESIGD_RSVP_RSVP_H

#include "message.h"
#include "tesigd/ted.h"

struct state;

/* What a head end signals, or finds signalled after a restart. */
struct rsvp_order {
	struct rsvp_key key;
	const char *name;
	uint64_t bandwidth;
	uint16_t l3pid;
	struct route route;
};

/* @user is what rsvp_signal() was given. */
struct rsvp_head {
	/* @renewed is false for a mere refresh. */
	void (*reserved)(void *user, uint32_t label, bool renewed);
	/* The error's node no longer hears its next hop, but may still be forwarding. */
	void (*doubted)(void *user, const struct rsvp_error *error);
	/* The head must tear it down. With no @error, the reservation has gone. */
	void (*failed)(void *user, const struct rsvp_error *error);
	/* A path of an earlier run, less its name. It is torn down unless this signals it. */
	void (*found)(const struct rsvp_order *order);
};

extern const struct rsvp_head rsvp_head;

/* NULL, with an @error, if the first link cannot take it. */
struct state *rsvp_signal(const struct rsvp_order *order, void *user, struct rsvp_error *error);
void rsvp_tear(struct state *state);
bool rsvp_exists(const struct rsvp_key *key);
const struct link *rsvp_first_link(const struct state *state);

/* The paths that pass or end here. */
void rsvp_show(void);

#endif
