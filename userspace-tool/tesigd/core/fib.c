// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "fib.h"
#include "tesigd/base/table.h"

struct orphan {
	struct fec fec;
	bool is_inherited; /* and forwards */
};

struct fib {
	struct table held, orphans;
	struct timer timer;
};

static void delete_one(void *context)
{
	struct router *router = context;
	struct orphan *orphan = table_last(&router->fib->orphans);

	if (!orphan)
		return;
	plane_delete_route(router, &orphan->fec);
	table_remove(&router->fib->orphans, orphan);
	free(orphan);
	timer_within(&router->fib->timer, 0);
}

static void add_orphan(struct fib *fib, const struct fec *fec, bool is_inherited)
{
	struct orphan *orphan = zeroed(1, sizeof(*orphan));

	*orphan = (struct orphan){ *fec, is_inherited };
	table_add(&fib->orphans, orphan);
}

bool fib_hold(struct router *router, struct fib_route *route, const struct fec *fec)
{
	struct orphan *orphan = table_find(&router->fib->orphans, fec);
	bool is_inherited = orphan && orphan->is_inherited;

	route->fec = *fec;
	route->exists = orphan;
	table_add(&router->fib->held, route);
	if (orphan)
		table_remove(&router->fib->orphans, orphan);
	free(orphan);
	return is_inherited;
}

void fib_release(struct router *router, struct fib_route *route)
{
	table_remove(&router->fib->held, route);
	if (route->exists)
		add_orphan(router->fib, &route->fec, false);
	route->exists = false;
	timer_within(&router->fib->timer, 0);
}

int fib_set(struct router *router, struct fib_route *route, const struct next_hop *hops, int count,
	    bool lcm)
{
	route->exists = true;
	return plane_set_route(router, &route->fec, hops, count, lcm);
}

void fib_delete(struct router *router, struct fib_route *route)
{
	if (route->exists)
		plane_delete_route(router, &route->fec);
	route->exists = false;
}

/* As the module ranks routes. 0 if it does not match. */
static int fit_of(const struct fec *fec, const struct fec *packet)
{
	if (fec->size != packet->size || !prefix_covers(fec->dst, fec->dst_len, packet->dst) ||
	    !prefix_covers(fec->src, fec->src_len, packet->src) ||
	    (fec->dscp != ANY_DSCP && fec->dscp != packet->dscp))
		return 0;
	return fec->dst_len << 16 | fec->src_len << 8 | (1 + (fec->dscp != ANY_DSCP));
}

struct fib_route *fib_match(const struct router *router, const struct fec *packet)
{
	struct fib_route *route, *best = NULL;
	int most = 0;

	table_for_each(route, &router->fib->held) {
		int fit = route->exists ? fit_of(&route->fec, packet) : 0;

		if (fit > most) {
			best = route;
			most = fit;
		}
	}
	return best;
}

void fib_invalidate(struct router *router, const struct fec *fec)
{
	struct fib_route *route = table_find(&router->fib->held, fec);

	if (route && route->exists)
		route->invalidated(route);
}

void fib_invalidate_all(struct router *router)
{
	struct fib_route *route;

	table_for_each(route, &router->fib->held)
		if (route->exists)
			route->invalidated(route);
}

static int inherit(const struct teplane_route *route, void *context)
{
	struct fib *fib = context;
	struct fec fec;

	if (plane_get_fec(&route->match, &fec) && !table_find(&fib->orphans, &fec))
		add_orphan(fib, &fec, route->target.hops.count);
	return 0;
}

int fib_start(struct router *router)
{
	struct fib *fib = zeroed(1, sizeof(*fib));
	const struct orphan *orphan;
	int count = 0;

	*fib = (struct fib){ .held = TABLE(struct fib_route, fec),
			     .orphans = TABLE(struct orphan, fec) };
	timer_init(&fib->timer, &router->clock, BULK, delete_one, router);
	router->fib = fib;
	plane_list_routes(router, inherit, fib);
	table_for_each(orphan, &fib->orphans)
		count += orphan->is_inherited;
	timer_within(&fib->timer, 0);
	return count;
}

void fib_stop(struct router *router)
{
	timer_stop(&router->fib->timer);
	table_clear(&router->fib->held);
	table_clear(&router->fib->orphans);
	free(router->fib);
}
