/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's routes in the module. One that no protocol holds is soon deleted. */
#ifndef TESIGD_CORE_FIB_H
#define TESIGD_CORE_FIB_H

#include "plane.h"

struct fib_route {
	struct fec fec;
	bool exists; /* in the module, unless another owner has the place */
	/* It was deleted or taken, and must soon be set again. */
	void (*invalidated)(struct fib_route *route);
};

/* Notes the routes of an earlier run, and returns how many of them forward. */
int fib_start(struct router *router);
void fib_stop(struct router *router);

/* No other may hold the fec. Returns whether an earlier run's route forwards its packets. */
bool fib_hold(struct router *router, struct fib_route *route, const struct fec *fec);
void fib_release(struct router *router, struct fib_route *route);

/* As plane_set_route(). */
int fib_set(struct router *router, struct fib_route *route, const struct next_hop *hops, int count,
	    bool lcm);
void fib_delete(struct router *router, struct fib_route *route);
/* The route that a packet meets, if there is one. */
struct fib_route *fib_match(const struct router *router, const struct fec *packet);

void fib_invalidate(struct router *router, const struct fec *fec);
void fib_invalidate_all(struct router *router);

#endif
