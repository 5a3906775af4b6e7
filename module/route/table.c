// SPDX-License-Identifier: GPL-2.0
/* A prefix leads to a chain of routes, sorted so that the first match wins. Routes with a source
 * prefix are in a second trie of the same kind, keyed by source, which the chain's TE_ROUTE_SOURCES
 * entry holds.
 */
#include <linux/rtnetlink.h>
#include <linux/slab.h>

#include "table.h"

static_assert(sizeof(struct te_route) <= 64);
static_assert(offsetof(struct te_route, prefix) == 0);

const struct te_prefix te_multicast_prefixes[TE_FAMILIES] = {
	[TE_IPV4] = { .addr.hi = 0xe0ULL << 56, .len = 4 },
	[TE_IPV6] = { .addr.hi = 0xffULL << 56, .len = 8 },
};

/* Where a route is, or would go, in a chain. */
struct te_pos {
	struct te_lpm *lpm;
	struct te_route *prev;
	struct te_route *route;		/* NULL if there is no such route */
	struct te_route *next;
};

int te_routes_init(struct te_routes *routes, struct te_device *te)
{
	routes->te = te;
	return te_forest_init(&routes->forests[TE_IPV4]) ?:
	       te_forest_init(&routes->forests[TE_IPV6]);
}

/* This is safe after te_routes_init() has failed, too. */
void te_routes_destroy(struct te_routes *routes)
{
	te_forest_destroy(&routes->forests[TE_IPV4]);
	te_forest_destroy(&routes->forests[TE_IPV6]);
}

static struct te_route *te_chain_longest(const struct te_lpm *lpm, struct te_addr addr)
{
	return te_route_of(te_lpm_lookup(lpm, addr));
}

static struct te_route *te_chain_shorter(const struct te_lpm *lpm, const struct te_route *chain)
{
	if (!chain->prefix.len)
		return NULL;
	return te_route_of(te_lpm_lookup_within(lpm, chain->prefix.addr, chain->prefix.len - 1));
}

static bool te_route_selects(const struct te_route *route, const struct te_route_key *key)
{
	u8 dscp = READ_ONCE(route->dscp);

	return (!route->iif || route->iif == key->iif) &&
	       (dscp == TE_DSCP_ANY || dscp == key->dscp);
}

static const struct te_route *te_sources_search(const struct te_lpm *lpm,
						const struct te_route_key *key)
{
	const struct te_route *chain, *route;

	for (chain = te_chain_longest(lpm, key->src); chain; chain = te_chain_shorter(lpm, chain))
		for (route = chain; route; route = rcu_dereference(route->next))
			if (te_route_selects(route, key))
				return route;
	return NULL;
}

static const struct te_route *te_trie_search(const struct te_lpm *lpm,
					     const struct te_route_key *key, unsigned int *len)
{
	const struct te_route *chain, *route, *found;

	for (chain = te_chain_longest(lpm, key->dst); chain && chain->prefix.len >= key->shortest;
	     chain = te_chain_shorter(lpm, chain)) {
		*len = chain->prefix.len;
		for (route = chain; route; route = rcu_dereference(route->next)) {
			if (unlikely(route->kind == TE_ROUTE_SOURCES)) {
				found = te_sources_search(&route->sources, key);
				if (found)
					return found;
			} else if (te_route_selects(route, key)) {
				return route;
			}
		}
	}
	return NULL;
}

/* If it finds a route, *@len is the length of that route's destination prefix. */
const struct te_route *te_routes_search(const struct te_routes *routes,
					const struct te_route_key *key, unsigned int *len)
{
	const struct te_forest *forest = &routes->forests[key->family];

	return te_trie_search(te_forest_at(forest, key->dst), key, len) ?:
	       te_trie_search(&forest->shorter, key, len);
}

/* True if the longest prefix that contains @prefix is claimed as the router's own. */
bool te_routes_is_local(const struct te_routes *routes, enum te_family family,
			const struct te_prefix *prefix)
{
	const struct te_forest *forest = &routes->forests[family];
	const struct te_route *chain;

	chain = te_route_of(te_lpm_lookup_within(te_forest_at(forest, prefix->addr), prefix->addr,
						 prefix->len) ?:
			    te_lpm_lookup_within(&forest->shorter, prefix->addr, prefix->len));
	return chain && chain->kind == TE_ROUTE_LOCAL;
}

static int te_route_cmp(const struct te_route *a, const struct te_route *b)
{
	if (a->kind != b->kind)
		return a->kind - b->kind;
	/* Subtracting 1 as unsigned makes iif 0, which means any interface, sort last. */
	if (a->iif != b->iif)
		return a->iif - 1U < b->iif - 1U ? -1 : 1;
	if (te_route_dscp(a) != te_route_dscp(b))
		return te_route_dscp(a) - te_route_dscp(b);
	return (a->metric > b->metric) - (a->metric < b->metric);
}

/* Below 0 if a packet that has both matches takes the route with @a. */
int te_match_precedence(const struct te_match *a, const struct te_match *b)
{
	struct te_route one = { .iif = a->iif, .dscp = a->dscp, .metric = a->metric };
	struct te_route other = { .iif = b->iif, .dscp = b->dscp, .metric = b->metric };

	return b->dst.len - a->dst.len ?: b->src.len - a->src.len ?: te_route_cmp(&one, &other);
}

static struct te_route te_route_internal(const struct te_prefix *prefix, enum te_route_kind kind)
{
	return (struct te_route){ .prefix = *prefix, .kind = kind, .dscp = TE_DSCP_ANY };
}

static struct te_route te_route_plain(const struct te_match *match)
{
	return (struct te_route){
		.prefix = match->src.len ? match->src : match->dst,
		.kind = TE_ROUTE_PLAIN,
		.iif = match->iif,
		.dscp = match->dscp,
		.metric = match->metric,
	};
}

static struct te_pos te_pos_find(struct te_lpm *lpm, const struct te_route *like)
{
	struct te_pos pos = { .lpm = lpm, .next = te_route_of(te_lpm_find(lpm, &like->prefix)) };

	while (pos.next && te_route_cmp(pos.next, like) < 0) {
		pos.prev = pos.next;
		pos.next = rtnl_dereference(pos.prev->next);
	}
	if (pos.next && !te_route_cmp(pos.next, like)) {
		pos.route = pos.next;
		pos.next = rtnl_dereference(pos.route->next);
	}
	return pos;
}

static int te_pos_link(const struct te_pos *pos, struct te_route *route)
{
	if (!pos->prev)
		return te_lpm_insert(pos->lpm, &route->prefix);
	rcu_assign_pointer(pos->prev->next, route);
	return 0;
}

/* Puts a copy of @like at @pos, where there is no route. */
static int te_pos_fill(struct te_pos *pos, const struct te_route *like)
{
	struct te_route *route = te_zalloc(sizeof(*route));
	int err;

	if (!route)
		return -ENOMEM;
	*route = *like;
	RCU_INIT_POINTER(route->next, pos->next);
	err = te_pos_link(pos, route);
	if (err) {
		kfree(route);
		return err;
	}
	pos->route = route;
	return 0;
}

static void te_pos_empty(const struct te_pos *pos)
{
	if (pos->prev || pos->next)
		te_pos_link(pos, pos->next);
	else
		te_lpm_remove(pos->lpm, &pos->route->prefix);
	kfree_rcu(pos->route, rcu);
}

static struct te_lpm *te_trie_of(struct te_routes *routes, const struct te_match *match)
{
	return te_forest_trie(&routes->forests[match->family], &match->dst);
}

/* The position of the entry that holds the source trie for @match's destination prefix. */
static struct te_pos te_pos_of_sources(struct te_routes *routes, const struct te_match *match)
{
	struct te_route like = te_route_internal(&match->dst, TE_ROUTE_SOURCES);

	return te_pos_find(te_trie_of(routes, match), &like);
}

static struct te_pos te_pos_of(struct te_routes *routes, const struct te_match *match)
{
	struct te_route like = te_route_plain(match);
	struct te_route *holder;

	if (!match->src.len)
		return te_pos_find(te_trie_of(routes, match), &like);
	holder = te_pos_of_sources(routes, match).route;
	return holder ? te_pos_find(&holder->sources, &like) : (struct te_pos){};
}

static int te_sources_ensure(struct te_routes *routes, const struct te_match *match)
{
	struct te_route like = te_route_internal(&match->dst, TE_ROUTE_SOURCES);
	struct te_pos pos = te_pos_of_sources(routes, match);

	return pos.route ? 0 : te_pos_fill(&pos, &like);
}

static void te_sources_prune(struct te_routes *routes, const struct te_match *match)
{
	struct te_pos pos = te_pos_of_sources(routes, match);

	if (pos.route && te_lpm_is_empty(&pos.route->sources))
		te_pos_empty(&pos);
}

struct te_route *te_routes_find(struct te_routes *routes, const struct te_match *match)
{
	return te_pos_of(routes, match).route;
}

static void te_match_select_as(struct te_match *match, const struct te_route *route)
{
	match->iif = route->iif;
	match->dscp = te_route_dscp(route);
	match->metric = route->metric;
}

/* Returns the match of @route, which a lookup of @key has found. A route with a source prefix does
 * not store its destination prefix, so this tries each length of key->dst.
 */
struct te_match te_routes_identify(struct te_routes *routes, const struct te_route *route,
				   const struct te_route_key *key)
{
	struct te_match match = { .dst = route->prefix, .family = key->family };
	int len = te_family_bits(key->family);

	te_match_select_as(&match, route);
	for (; len >= 0 && te_routes_find(routes, &match) != route; len--) {
		match.src = route->prefix;
		match.dst = te_prefix_make(key->dst, len);
	}
	return match;
}

static struct te_route *te_routes_add_hidden(struct te_routes *routes, const struct te_match *match,
					     struct te_route *like)
{
	int err = match->src.len ? te_sources_ensure(routes, match) : 0;
	struct te_pos pos = te_pos_of(routes, match);

	like->dscp ^= TE_DSCP_HIDDEN;
	err = err ?: te_pos_fill(&pos, like);
	if (err) {
		te_sources_prune(routes, match);
		return NULL;
	}
	routes->count++;
	routes->hidden++;
	return pos.route;
}

/* Allocates what it takes to give @target to the route for @match, which is @old or else does not
 * exist. Returns the route that will have it, or NULL if memory is short. Packets see no change
 * until te_routes_commit(). A packet reads a route's action apart from its next hops, so another
 * action takes another route.
 */
struct te_route *te_routes_prepare(struct te_routes *routes, const struct te_match *match,
				   struct te_route *old, struct te_target target)
{
	struct te_route like = te_route_plain(match), *route;

	if (old && old->action == target.action)
		return old;
	like.action = target.action;
	like.hops = target.hops;
	like.owner = target.owner;
	if (!old)
		return te_routes_add_hidden(routes, match, &like);
	route = te_zalloc(sizeof(*route));
	if (route)
		*route = like;
	return route;
}

/* For a route that has been prepared. Checks that the routes which are not leaving are within
 * @times the limits.
 */
int te_routes_check_room(struct te_routes *routes, const struct te_match *match,
			 unsigned int times, struct netlink_ext_ack *extack)
{
	struct te_lpm *lpm = match->src.len ? &te_pos_of_sources(routes, match).route->sources :
					      te_trie_of(routes, match);
	const struct te_prefix *prefix = match->src.len ? &match->src : &match->dst;
	struct te_route *route = te_route_of(te_lpm_find(lpm, prefix));
	unsigned int variants = 0, count = routes->count - routes->leaving;

	if (count > times * TEPLANE_MAX_ROUTES) {
		NL_SET_ERR_MSG(extack,
			       "A device has at most " __stringify(TEPLANE_MAX_ROUTES) " routes");
		return -ENOSPC;
	}
	for (; route; route = rtnl_dereference(route->next))
		variants += route->kind == TE_ROUTE_PLAIN && !route->leaving;
	if (variants > times * TEPLANE_MAX_VARIANTS) {
		NL_SET_ERR_MSG(extack, "At most " __stringify(TEPLANE_MAX_VARIANTS)
			       " routes may differ in iif, dscp and metric alone");
		return -ENOSPC;
	}
	return 0;
}

static void te_routes_unlink(struct te_routes *routes, const struct te_match *match,
			     const struct te_pos *pos)
{
	te_pos_empty(pos);
	routes->count--;
	if (match->src.len)
		te_sources_prune(routes, match);
}

/* Undoes te_routes_prepare(), which has returned @route. The caller still has the target. */
void te_routes_cancel(struct te_routes *routes, const struct te_match *match,
		      const struct te_route *old, struct te_route *route)
{
	struct te_pos pos;

	if (!old) {
		pos = te_pos_of(routes, match);
		te_routes_unlink(routes, match, &pos);
		routes->hidden--;
	} else if (route != old) {
		kfree(route);
	}
}

static void te_routes_count(struct te_routes *routes, const struct te_match *match, u16 owner,
			    int change)
{
	routes->owned[owner] += change;
	if (te_prefix_is_multicast(&match->dst, match->family))
		WRITE_ONCE(routes->multicast, routes->multicast + change);
}

/* Takes the arguments and the result of te_routes_prepare(). Consumes target.hops. */
void te_routes_commit(struct te_routes *routes, const struct te_match *match, struct te_route *old,
		      struct te_route *route, struct te_target target)
{
	struct te_pos pos;

	te_routes_count(routes, match, target.owner, 1);
	if (!old) {
		WRITE_ONCE(route->dscp, match->dscp);
		routes->hidden--;
		return;
	}
	te_routes_count(routes, match, old->owner, -1);
	if (route == old) {
		WRITE_ONCE(route->owner, target.owner);
		te_hopref_replace(&route->hops, target.hops);
		return;
	}
	pos = te_pos_of(routes, match);
	RCU_INIT_POINTER(route->next, pos.next);
	te_pos_link(&pos, route);
	te_hopref_release(old->hops);
	kfree_rcu(old, rcu);
}

/* The route must exist. Announces nothing. */
void te_routes_remove(struct te_routes *routes, const struct te_match *match)
{
	struct te_pos pos = te_pos_of(routes, match);
	struct te_target target = te_route_target(pos.route);

	te_routes_unlink(routes, match, &pos);
	te_routes_count(routes, match, target.owner, -1);
	te_hopref_release(target.hops);
}

/* Deletes @route, which has @match, outside any transaction. */
static void te_routes_del(struct te_routes *routes, const struct te_match *match,
			  const struct te_route *route)
{
	struct te_target target = te_route_target(route);

	te_announce(routes->te, TEPLANE_CMD_ROUTE_DEL_NTF, .match = match, .target = &target);
	te_routes_remove(routes, match);
}

static struct te_route *te_chain_first_plain(struct te_route *route)
{
	while (route && route->kind != TE_ROUTE_PLAIN)
		route = rtnl_dereference(route->next);
	return route;
}

/* As te_routes_next(), within the cursor's destination prefix. Routes for any source come first. */
struct te_route *te_routes_next_of_prefix(struct te_routes *routes, struct te_route_cursor *cursor)
{
	struct te_match *at = &cursor->match;
	struct te_route *route, *holder;

	if (cursor->started)
		route = te_pos_of(routes, at).next;
	else
		route = te_route_of(te_lpm_find(te_trie_of(routes, at), &at->dst));
	route = te_chain_first_plain(route);
	holder = route ? NULL : te_pos_of_sources(routes, at).route;
	if (holder) {
		route = te_route_of(te_lpm_next(&holder->sources, &at->src));
		if (route)
			at->src = route->prefix;
	}
	cursor->started = route;
	if (route)
		te_match_select_as(at, route);
	return route;
}

/* Moves @cursor to the next route and returns it, or NULL at the end. */
struct te_route *te_routes_next(struct te_routes *routes, struct te_route_cursor *cursor)
{
	struct te_match *at = &cursor->match;

	while (at->family < TE_FAMILIES) {
		struct te_route *route = te_routes_next_of_prefix(routes, cursor);
		struct te_prefix *dst;

		if (route)
			return route;
		dst = te_forest_next(&routes->forests[at->family], &at->dst);
		if (dst)
			*at = (struct te_match){ .family = at->family, .dst = *dst };
		else
			*at = (struct te_match){ .family = at->family + 1 };
	}
	return NULL;
}

/* Deletes the routes that @filter chooses, or all if it is NULL. */
void te_routes_flush(struct te_routes *routes, te_route_filter_t *filter, void *arg)
{
	struct te_route_cursor cursor = {};
	struct te_route *route;

	while ((route = te_routes_next(routes, &cursor))) {
		if (!filter || filter(route, arg))
			te_routes_del(routes, &cursor.match, route);
		cond_resched();
	}
}

/* Reserves a prefix for the kernel, until each claim to it has been withdrawn. */
int te_trie_claim(struct te_lpm *lpm, const struct te_prefix *prefix, enum te_route_kind kind)
{
	struct te_route like = te_route_internal(prefix, kind);
	struct te_pos pos = te_pos_find(lpm, &like);
	int err = pos.route ? 0 : te_pos_fill(&pos, &like);

	if (!err)
		pos.route->claims++;
	return err;
}

void te_trie_unclaim(struct te_lpm *lpm, const struct te_prefix *prefix, enum te_route_kind kind)
{
	struct te_route like = te_route_internal(prefix, kind);
	struct te_pos pos = te_pos_find(lpm, &like);

	if (!--pos.route->claims)
		te_pos_empty(&pos);
}
