/* SPDX-License-Identifier: GPL-2.0 */
/* Where a Path goes next (RFC 3209, 4.3.4.1; RFC 3477, 4.2). */
#ifndef TESIGD_RSVP_SIGNAL_ONWARD_H
#define TESIGD_RSVP_SIGNAL_ONWARD_H

#include "instance.h"

struct onward {
	struct link *link;     /* NULL at the tail */
	bool is_named;	       /* the explicit route chose the link by its number */
	struct in6_addr first; /* unless it is ::, a hop to put before the rest */
	struct span rest;      /* of the explicit route; after an error, from the hop at fault on */
};

/* @path has come by @in. Returns an error kind, or 0. */
uint32_t onward_find(struct link *in, const struct rsvp_message *path, struct onward *onward);

#endif
