// SPDX-License-Identifier: GPL-2.0
#include "device.h"
#include "group.h"
#include "route.h"

/* For a request about the route with @match. Returns NULL if there is none yet. */
struct te_route *te_txn_name_route(struct te_txn *txn, struct te_device *te,
				   const struct te_match *match)
{
	struct te_route *route = te_routes_find(te->routes, match);
	struct te_flush *flush;

	if (!route)
		return NULL;
	if (route->named_by == txn->id)
		return ERR_PTR(te_txn_refuse_repeat(txn));
	route->named_by = txn->id;
	flush = te_txn_find_flush(te, TE_OBJECT_ROUTE, route->owner);
	if (flush)
		flush->spared++;
	return route;
}

static void te_route_set_leaving(const struct te_change *change, bool leaving)
{
	struct te_route *old = change->route.old;

	te_hopref_set_leaving(te_route_hops(old), leaving);
	if (change->verb == TE_DEL) {
		old->leaving = leaving;
		change->te->routes->leaving += leaving ? 1 : -1;
	}
}

static int te_route_check_room(const struct te_change *change, unsigned int times,
			       struct netlink_ext_ack *extack)
{
	return te_routes_check_room(change->te->routes, &change->route.match, times, extack);
}

static int te_route_run(struct te_txn *txn, struct te_change *change)
{
	struct te_route_change *route = &change->route;
	struct te_routes *routes = change->te->routes;
	struct te_target *target = &route->target;

	switch (txn->phase) {
	case TE_PHASE_CHECK:
		return te_route_check_room(change, 1, txn->extack) ?: TE_PHASE_NEW_ROUTES;
	case TE_PHASE_NEW_ROUTES:
		txn->variants |= !!rcu_access_pointer(route->new->next);
		fallthrough;
	case TE_PHASE_ROUTES:
		te_route_set_leaving(change, false);
		te_hopref_commit(target->hops, te_route_hops(route->old));
		te_routes_commit(routes, &route->match, route->old, route->new, *target);
		return te_txn_stands_in_for(target->hops) ? TE_PHASE_ADOPT : TE_PHASE_DONE;
	case TE_PHASE_ADOPT:
		target->hops = te_hopref_to_group(te_txn_stands_in_for(target->hops));
		te_hopref_replace(&route->new->hops, target->hops);
		return TE_PHASE_DONE;
	default:
		te_route_set_leaving(change, false);
		te_routes_remove(routes, &route->match);
		return TE_PHASE_DONE;
	}
}

static void te_route_announce(const struct te_change *change)
{
	te_announce(change->te,
		    change->verb == TE_DEL ? TEPLANE_CMD_ROUTE_DEL_NTF : TEPLANE_CMD_ROUTE_NTF,
		    .match = &change->route.match, .target = &change->route.target);
}

static void te_route_undo(struct te_change *change)
{
	struct te_route_change *route = &change->route;

	te_route_set_leaving(change, false);
	if (route->new)
		te_routes_cancel(change->te->routes, &route->match, route->old, route->new);
	te_hopref_release(route->target.hops);
}

static const struct te_change_ops te_route_change_ops = {
	.object		= TE_OBJECT_ROUTE,
	.run		= te_route_run,
	.announce	= te_route_announce,
	.undo		= te_route_undo,
};

static struct te_change *te_txn_stage_route(struct te_txn *txn, struct te_device *te,
					    enum te_verb verb, struct te_route_change route)
{
	struct te_change *change = te_txn_add(txn, &te_route_change_ops, te, verb);

	if (!change)
		return NULL;
	change->route = route;
	te_route_set_leaving(change, true);
	return change;
}

/* Which routes the transaction deletes is not known yet, so one that is over a limit is checked
 * again later. They cannot make room for more than the limit.
 */
static int te_txn_queue_new_route(struct te_txn *txn, struct te_change *change)
{
	bool fits = !te_route_check_room(change, 1, NULL);

	change->route.new->named_by = txn->id;
	te_txn_queue(txn, change, fits ? TE_PHASE_NEW_ROUTES : TE_PHASE_CHECK);
	return fits ? 0 : te_route_check_room(change, 2, txn->extack);
}

/* @old is what te_txn_name_route() has returned. Consumes target.hops. */
int te_txn_set_route(struct te_txn *txn, struct te_device *te, const struct te_match *match,
		     struct te_route *old, struct te_target target)
{
	struct te_route_change route = { .match = *match, .target = target, .old = old };
	struct te_change *change = te_txn_stage_route(txn, te, old ? TE_REPLACE : TE_ADD, route);

	if (!change) {
		te_hopref_release(target.hops);
		return -ENOMEM;
	}
	change->route.new = te_routes_prepare(te->routes, match, old, target);
	if (!change->route.new)
		return -ENOMEM;
	if (!old)
		return te_txn_queue_new_route(txn, change);
	te_txn_queue(txn, change, TE_PHASE_ROUTES);
	return 0;
}

int te_txn_del_route(struct te_txn *txn, struct te_device *te, const struct te_match *match,
		     struct te_route *old)
{
	struct te_route_change route = { .match = *match, .target.owner = old->owner, .old = old };
	struct te_change *change = te_txn_stage_route(txn, te, TE_DEL, route);

	if (change)
		te_txn_queue(txn, change, TE_PHASE_OLD_ROUTES);
	return change ? 0 : -ENOMEM;
}
