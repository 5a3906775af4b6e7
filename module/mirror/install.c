// SPDX-License-Identifier: GPL-2.0
#include "fib.h"
#include "group/algo.h"
#include "group/load.h"
#include "install.h"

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
		return te->bridge.port_count && !te_mirror_is_own_gateway(port, &path->via);
	return port && !te_port_is_bridged(port);
}

static bool te_path_is_by(const struct te_fib_path *path, int ifindex, const struct te_via *via)
{
	return path->ifindex == ifindex && !memcmp(&path->via, via, sizeof(*via));
}

/* Returns false unless all are ours to take. One that is listed twice gets both weights. */
static bool te_mirror_take_paths(struct te_device *te, struct te_fib_route *route)
{
	struct te_fib_path *path, *same, *end = route->paths;

	for (path = route->paths; path < route->paths + route->count; path++) {
		for (same = route->paths; same < end; same++)
			if (te_path_is_by(same, path->ifindex, &path->via))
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

/* The operator's algorithm, if the route has what that needs. */
static enum teplane_algo te_mirror_algo(struct te_device *te, const struct te_fib_route *route)
{
	enum teplane_algo algo = te->mirror.algo;
	unsigned int i;

	if (route->count == 1 || (algo == TEPLANE_ALGO_LCM && route->count != 2))
		return TEPLANE_ALGO_HASH_THRESHOLD;
	for (i = 0; i < route->count && te_algos[algo]->sampled; i++) {
		const struct te_port *port = te_port_find(te, route->paths[i].ifindex);

		if (!port->rate && !port->speed)
			return TEPLANE_ALGO_HASH_THRESHOLD;
	}
	return algo;
}

static enum teplane_hash te_mirror_hash(struct te_device *te, const struct te_fib_route *route)
{
	return route->count == 1 ? TEPLANE_HASH_L4 : te->mirror.hash;
}

static bool te_mirror_is_same(struct te_device *te, const struct te_fib_route *route,
			      const struct te_hopset *set)
{
	const struct te_tuning *tuning = &te->mirror.tuning;
	unsigned int i;

	if (!set || set->count != route->count || set->members != route->count ||
	    set->algo_id != te_mirror_algo(te, route) || set->hash != te_mirror_hash(te, route) ||
	    (set->load && memcmp(&set->load->tuning, tuning, sizeof(*tuning))))
		return false;
	for (i = 0; i < route->count; i++) {
		const struct te_gateway *gateway = set->hops[i].gateway;

		if (set->hops[i].weight != route->paths[i].weight ||
		    !te_path_is_by(&route->paths[i], gateway->port->dev->ifindex, &gateway->via))
			return false;
	}
	return true;
}

static int te_mirror_fill(struct te_device *te, struct te_hopset *set,
			  const struct te_fib_route *route)
{
	const struct te_fib_path *path;
	int err;

	for (path = route->paths; path < route->paths + route->count; path++) {
		struct te_hop like = { .weight = path->weight };

		like.gateway = te_gateway_get(te_port_find(te, path->ifindex), &path->via);
		if (IS_ERR(like.gateway))
			return PTR_ERR(like.gateway);
		err = te_hopset_add(set, &like, NULL);
		te_gateway_prune(like.gateway);
		if (err)
			return err;
	}
	return set->algo->sampled ? te_load_create(set, &te->mirror.tuning) : 0;
}

/* Each route has a set of its own, so the next hops that stay keep their flows and counters. */
static int te_mirror_forward(struct te_device *te, const struct te_match *match,
			     const struct te_fib_route *route, struct te_hopset *old)
{
	struct te_target target = { .owner = TE_OWNER_MIRROR };
	struct te_hopset *set;
	int err;

	if (te_mirror_is_same(te, route, old))
		return 0;
	set = te_hopset_alloc((struct te_hopset_room){ .hops = route->count },
			      te_mirror_algo(te, route), te_mirror_hash(te, route));
	if (!set)
		return -ENOMEM;
	set->mirrored = true;
	err = te_mirror_fill(te, set, route) ?: te_hopset_finish(set, old, &te->pool);
	if (err) {
		te_hopset_release(set);
		return err;
	}
	target.way = te_way_of_set(set);
	return te_routes_set(&te->routes, match, target, NULL);
}

/* A prefix of the local table keeps a route to the stack, and all those within it are such. */
static enum te_fib_kind te_mirror_kind(struct te_device *te, enum te_family family,
				       struct te_fib_route *route)
{
	const struct te_prefix *local;
	bool hidden;

	rcu_read_lock();
	local = te_lpm_lookup_within(&te->mirror.families[family].locals, route->prefix.addr,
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
	struct te_target stack = { .action = TEPLANE_ACTION_STACK, .owner = TE_OWNER_MIRROR };
	const struct te_route *old = te_routes_find(&te->routes, &match);

	switch (te_mirror_kind(te, family, route)) {
	case TE_FIB_GONE:
		if (old)
			te_routes_del(&te->routes, &match);
		return 0;
	case TE_FIB_PATHS:
		return te_mirror_forward(te, &match, route, old ? te_way_own_set(old->way) : NULL);
	default:
		if (old && old->action == stack.action)
			return 0;
		return te_routes_set(&te->routes, &match, stack, NULL);
	}
}

int te_mirror_install(struct te_device *te, enum te_family family, struct list_head *routes)
{
	struct te_fib_route *route, *read = NULL;
	int err = 0;

	if (family == TE_IPV6 && !list_empty(routes)) {
		read = kvmalloc(te_fib_route_size(TEPLANE_MAX_HOPS), TE_GFP);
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
	struct te_lpm *locals = &te->mirror.families[family].locals;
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

/* Deletes the mirrored routes that are not in @routes. A prefix goes before those within it. */
void te_mirror_sweep(struct te_device *te, enum te_family family, const struct list_head *routes)
{
	struct te_route_cursor cursor = { .match.family = family };
	const struct list_head *next = routes->prev;
	const struct te_match *at = &cursor.match;

	while (te_routes_next(&te->routes, &cursor) && at->family == family) {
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
			te_routes_del(&te->routes, at);
	}
}
