// SPDX-License-Identifier: GPL-2.0
#include "fib.h"
#include "install.h"
#include "sets.h"

static bool te_mirror_is_own_gateway(const struct te_port *port, const struct te_via *via)
{
	struct neighbour *neigh;
	bool own;

	neigh = via->family ? neigh_lookup(te_via_table(via), via, port->dev) : NULL;
	if (!neigh)
		return false;
	own = te_neighbour_is_device(port, neigh);
	neigh_release(neigh);
	return own;
}

static bool te_mirror_can_take(struct te_device *te, const struct te_fib_path *path)
{
	const struct te_port *port = te_port_find(te, path->ifindex);

	if (port == te->self)
		return te->bridged_count && !te_mirror_is_own_gateway(port, &path->via);
	return port && !te_port_is_bridged(port);
}

/* Merges duplicate paths, and adds up their weights. Returns false unless the route has a path and
 * we can forward by every one.
 */
static bool te_mirror_take_paths(struct te_device *te, struct te_fib_route *route)
{
	struct te_fib_path *path, *same, *end = route->paths;

	for (path = route->paths; path < route->paths + route->count; path++) {
		for (same = route->paths; same < end; same++)
			if (te_fib_path_is(same, path->ifindex, &path->via))
				break;
		if (same == end)
			*end++ = *path;
		else
			same->weight += path->weight;
		if (same->weight > TEPLANE_MAX_WEIGHT || !te_mirror_can_take(te, same))
			return false;
	}
	route->count = end - route->paths;
	return route->count;
}

/* Points the mirrored route for @match at @set, or at the kernel if that is NULL. */
static int te_mirror_set_route(struct te_device *te, const struct te_match *match,
			       struct te_hopset *set)
{
	struct te_target target = { .action = TEPLANE_ACTION_STACK, .owner = TE_OWNER_MIRROR };
	int err;

	if (!set)
		return te_routes_set(te->routes, match, target);
	target.action = TEPLANE_ACTION_FORWARD;
	target.hops = te_hopref_to_set(te_hopset_get(set));
	err = te_routes_set(te->routes, match, target);
	te_mirror_set_prune(te->mirror, set);
	return err;
}

static void te_mirror_del_route(struct te_device *te, const struct te_match *match,
				const struct te_route *route)
{
	struct te_hopset *set = te_hopref_set(route->hops);

	te_routes_del(te->routes, match, route);
	te_mirror_set_prune(te->mirror, set);
}

/* Decides how to mirror @route. The local table wins over the main table, so a route within a local
 * prefix is left to the kernel. The local prefix itself always keeps such a route.
 */
static enum te_fib_kind te_mirror_kind(struct te_device *te, enum te_family family,
				       struct te_fib_route *route)
{
	const struct te_prefix *local;
	bool hidden;

	rcu_read_lock();
	local = te_lpm_lookup_within(&te->mirror->families[family].locals, route->prefix.addr,
				     route->prefix.len);
	hidden = local && (route->kind != TE_FIB_GONE || local->len == route->prefix.len);
	rcu_read_unlock();
	if (hidden || (route->kind == TE_FIB_PATHS && !te_mirror_take_paths(te, route)))
		return TE_FIB_OTHER;
	return route->kind;
}

static int te_mirror_install_one(struct te_device *te, enum te_family family,
				 struct te_fib_route *route)
{
	struct te_match match = {
		.dst = route->prefix, .dscp = TE_DSCP_ANY, .family = family, .mirrored = true,
	};
	const struct te_route *old = te_routes_find(te->routes, &match);
	struct te_hopset *old_set = old ? te_hopref_set(old->hops) : NULL, *set = NULL;
	enum te_fib_kind kind = te_mirror_kind(te, family, route);
	int err;

	if (kind == TE_FIB_GONE) {
		if (old)
			te_mirror_del_route(te, &match, old);
		return 0;
	}
	if (kind == TE_FIB_PATHS) {
		set = te_mirror_set_find(te, route, old_set);
		if (IS_ERR(set))
			return PTR_ERR(set);
	}
	if (old && set == old_set)
		return 0;
	err = te_mirror_set_route(te, &match, set);
	te_mirror_set_prune(te->mirror, old_set);
	return err;
}

int te_mirror_install(struct te_device *te, enum te_family family, struct list_head *routes)
{
	struct te_fib_route *route, *read = NULL;
	int err = 0;

	if (family == TE_IPV6 && !list_empty(routes)) {
		read = te_zalloc(te_fib_route_size(TEPLANE_MAX_HOPS));
		if (!read)
			return -ENOMEM;
	}
	list_for_each_entry(route, routes, node) {
		bool unread = route->kind == TE_FIB_UNREAD;

		if (unread) {
			read->prefix = route->prefix;
			te_fib6_read(dev_net(te->dev), read);
		}
		err = te_mirror_install_one(te, family, unread ? read : route);
		if (err)
			break;
		cond_resched();
	}
	kvfree(read);
	return err;
}

int te_mirror_set_locals(struct te_device *te, enum te_family family,
			 const struct list_head *routes)
{
	struct te_lpm *locals = &te->mirror->families[family].locals;
	const struct te_prefix all = {}, *prefix;
	const struct te_fib_route *route;
	int err;

	while ((prefix = te_lpm_find(locals, &all) ?: te_lpm_next(locals, &all))) {
		te_trie_unclaim(locals, prefix, TE_ROUTE_ADDRESS);
		cond_resched();
	}
	list_for_each_entry(route, routes, node) {
		err = route->kind == TE_FIB_LOCAL ?
			      te_trie_claim(locals, &route->prefix, TE_ROUTE_ADDRESS) : 0;
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

/* Deletes the mirrored routes that are not in @routes. A prefix is deleted before the longer
 * prefixes within it, so that it never takes their packets.
 */
void te_mirror_sweep(struct te_device *te, enum te_family family, const struct list_head *routes)
{
	struct te_route_cursor cursor = { .match.family = family };
	const struct list_head *next = routes->prev;
	const struct te_match *at = &cursor.match;
	const struct te_route *route;

	while ((route = te_routes_next(te->routes, &cursor)) && at->family == family) {
		int order = -1;

		cond_resched();
		if (!at->mirrored)
			continue;
		for (; next != routes; next = next->prev) {
			order = te_prefix_cmp(&list_entry(next, struct te_fib_route, node)->prefix,
					      &at->dst);
			if (order >= 0)
				break;
		}
		if (order)
			te_mirror_del_route(te, at, route);
	}
}
