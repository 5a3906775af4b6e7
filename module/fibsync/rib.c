// SPDX-License-Identifier: GPL-2.0
#include "rib.h"
#include "route/local.h"
#include "route/reason.h"

/* A route of the kernel's. Those of a prefix are in the kernel's order, the local table's first. */
struct te_alias {
	struct te_mirrored_route route;
	struct te_alias *next;
	u32 metric;
	u8 tos;
	bool replacing;			/* it has replaced another while the tables were loaded */
	union {
		struct list_head node;	/* in its info's routes, rib->unvisited or rib->claims */
		struct rcu_head rcu;
	};
};

static_assert(sizeof(struct te_alias) <= 64);
static_assert(offsetof(struct te_alias, route) == 0);

/* RTNL guards it. */
static union {
	struct te_fib_change change;
	u8 room[sizeof(struct te_fib_change) + TEPLANE_MAX_HOPS * sizeof(struct te_fib_path)];
} te_scratch;

static struct te_fib_change *te_scratch_change(void)
{
	ASSERT_RTNL();
	memset(te_scratch.room, 0, sizeof(te_scratch.change));
	return &te_scratch.change;
}

static struct te_info *te_alias_info(const struct te_alias *alias)
{
	return container_of(rtnl_dereference(alias->route.hops), struct te_info, hops);
}

static struct te_lpm *te_rib_trie(struct te_rib *rib, const struct te_prefix *prefix)
{
	return te_forest_trie(&rib->table.forest, prefix);
}

static struct te_alias *te_rib_best(struct te_rib *rib, const struct te_prefix *prefix)
{
	if (!rib->routes)
		return NULL;
	return container_of(te_mirrored_route_of(te_lpm_find(te_rib_trie(rib, prefix), prefix)),
			    struct te_alias, route);
}

static bool te_rib_is_monitored(const struct te_rib *rib)
{
	const struct te_device *te = rib->infos.te;

	return te && rib->scope.all && te->ops->is_monitored(te);
}

static void te_rib_announce(const struct te_rib *rib, enum teplane_cmd cmd,
			    const struct te_alias *alias)
{
	struct te_match match = te_mirrored_match(&rib->table, &alias->route);
	struct te_target target = { .owner = TE_OWNER_MIRROR };
	struct te_device *te = rib->infos.te;

	if (!te_rib_is_monitored(rib))
		return;
	if (cmd == TEPLANE_CMD_ROUTE_NTF)
		target = te_mirrored_target(te, &rib->table, &alias->route);
	te_announce(te, cmd, .match = &match, .target = &target);
}

static int te_rib_claim(const struct te_rib *rib, const struct te_prefix *prefix)
{
	return te_local_claim(rib->infos.te, rib->scope.family, prefix);
}

static void te_rib_unclaim(const struct te_rib *rib, const struct te_prefix *prefix)
{
	te_local_unclaim(rib->infos.te, rib->scope.family, prefix);
}

/* The claims of a retired rib last until the next rib has made its own. */
void te_rib_release_claims(struct te_device *te, enum te_family family, struct list_head *claims)
{
	struct te_alias *alias, *next;

	list_for_each_entry_safe(alias, next, claims, node) {
		te_local_unclaim(te, family, &alias->route.prefix);
		list_del(&alias->node);
		kfree_rcu(alias, rcu);
		cond_resched();
	}
}

static void te_rib_remove(struct te_rib *rib, struct te_alias *alias)
{
	const struct te_prefix *prefix = &alias->route.prefix;
	struct te_alias *previous = te_rib_best(rib, prefix);
	struct te_info *info = te_alias_info(alias);
	bool claims = info->key.claims && rib->infos.te;

	if (previous != alias) {
		while (previous->next != alias)
			previous = previous->next;
		previous->next = alias->next;
	} else if (alias->next) {
		te_lpm_insert(te_rib_trie(rib, prefix), &alias->next->route.prefix);
		te_rib_announce(rib, TEPLANE_CMD_ROUTE_NTF, alias->next);
	} else {
		te_rib_announce(rib, TEPLANE_CMD_ROUTE_DEL_NTF, alias);
		te_lpm_remove(te_rib_trie(rib, prefix), prefix);
		rib->table.count--;
	}
	rib->routes--;
	list_del(&alias->node);
	if (claims && rib->claims) {
		list_add(&alias->node, rib->claims);
	} else {
		if (claims)
			te_rib_unclaim(rib, prefix);
		kfree_rcu(alias, rcu);
	}
	te_info_put(&rib->infos, info);
}

/* Below 0 if the kernel tries @alias before the route of @change. */
static int te_alias_cmp(const struct te_alias *alias, const struct te_fib_change *change)
{
	return change->info.local - te_alias_info(alias)->key.local ?: change->tos - alias->tos ?:
	       (alias->metric > change->metric) - (alias->metric < change->metric);
}

/* Where the route of a change is, or would go. */
struct te_place {
	struct te_alias *best;
	struct te_alias *before;	/* the last of a better metric, or NULL */
	struct te_alias *first, *last;	/* of the same metric, or NULL */
	struct te_alias *same;		/* the one of those that has the same info, or NULL */
};

static struct te_place te_rib_place(struct te_rib *rib, const struct te_fib_change *change)
{
	struct te_place place = { .best = te_rib_best(rib, &change->prefix) };
	const struct te_info *info = place.best ? te_info_find(&rib->infos, &change->info) : NULL;
	struct te_alias *alias = place.best;

	for (; alias && te_alias_cmp(alias, change) < 0; alias = alias->next)
		place.before = alias;
	for (; alias && !te_alias_cmp(alias, change); alias = alias->next) {
		place.first = place.first ?: alias;
		place.last = alias;
		if (te_alias_info(alias) == info)
			place.same = alias;
	}
	return place;
}

/* Links @alias after @previous, or else before the prefix's @best route. */
static int te_rib_link(struct te_rib *rib, struct te_alias *alias, struct te_alias *previous,
		       struct te_alias *best)
{
	int err;

	alias->next = previous ? previous->next : best;
	if (previous) {
		previous->next = alias;
		return 0;
	}
	err = te_lpm_insert(te_rib_trie(rib, &alias->route.prefix), &alias->route.prefix);
	if (err)
		return err;
	rib->table.count += !best;
	te_rib_announce(rib, TEPLANE_CMD_ROUTE_NTF, alias);
	return 0;
}

/* Does all that can fail before a route gets its info, which may take another's counters. */
static struct te_alias *te_alias_create(struct te_rib *rib, const struct te_fib_change *change)
{
	const struct te_prefix *prefix = &change->prefix;
	struct te_alias *alias;

	if (rib->routes >= TEPLANE_MAX_ROUTES)
		return ERR_PTR(-ENOSPC);
	if (!rib->table.forest.tries && te_forest_init(&rib->table.forest))
		return ERR_PTR(-ENOMEM);
	alias = te_zalloc(sizeof(*alias));
	if (!alias || (change->info.claims && te_rib_claim(rib, prefix))) {
		kfree(alias);
		return ERR_PTR(-ENOMEM);
	}
	alias->route.prefix = *prefix;
	alias->route.reason = change->reason;
	alias->metric = change->metric;
	alias->tos = change->tos;
	return alias;
}

/* Adds the route of @change after @previous. It takes the place of @old, unless that is NULL. */
static int te_rib_add(struct te_rib *rib, const struct te_fib_change *change, struct te_alias *best,
		      struct te_alias *previous, struct te_alias *old)
{
	struct te_alias *alias = te_alias_create(rib, change);
	struct te_info *info;
	int err;

	if (IS_ERR(alias))
		return PTR_ERR(alias);
	info = te_info_get(&rib->infos, change, best ? te_alias_info(best) : NULL,
			   old && old == best);
	err = PTR_ERR_OR_ZERO(info);
	if (!err) {
		RCU_INIT_POINTER(alias->route.hops, &info->hops);
		/* This can fail only for a new prefix. */
		err = te_rib_link(rib, alias, previous, best);
		if (err)
			te_info_put(&rib->infos, info);
	}
	if (err) {
		if (change->info.claims)
			te_rib_unclaim(rib, &change->prefix);
		kfree(alias);
		return err;
	}
	list_add(&alias->node, &info->routes);
	rib->routes++;
	rib->had_local |= change->info.local;
	alias->replacing = old && rib->loader;
	if (old)
		te_rib_remove(rib, old);
	return 0;
}

/* For an IPv4 route that the kernel has deleted. */
static int te_rib_delete(struct te_rib *rib, struct te_alias *alias)
{
	bool unsure = rib->loader &&
		      te_loader_may_lose(rib->loader, &alias->route.prefix, alias->replacing);

	te_rib_remove(rib, alias);
	return unsure ? -ERESTART : 0;
}

/* The kernel announces a route again when its nexthop object or its offload changes. And while the
 * tables are loaded, a change may come that the mirror has already seen.
 */
static int te_rib_apply_route(struct te_rib *rib, const struct te_fib_change *change)
{
	struct te_place place = te_rib_place(rib, change);

	if (change->event == TE_FIB_DEL)
		return place.same ? te_rib_delete(rib, place.same) : 0;
	/* Such a route is of interest only for the one that it replaces. */
	if (!rib->scope.all && !change->info.claims)
		return place.first ? te_rib_delete(rib, place.first) : 0;
	if (place.same) {
		if (place.same->route.reason == change->reason)
			return 0;
		WRITE_ONCE(place.same->route.reason, change->reason);
		if (place.same == place.best)
			te_rib_announce(rib, TEPLANE_CMD_ROUTE_NTF, place.same);
		return 0;
	}
	if (change->event == TE_FIB_APPEND)
		return te_rib_add(rib, change, place.best, place.last ?: place.before, NULL);
	return te_rib_add(rib, change, place.best, place.before,
			  change->event == TE_FIB_REPLACE ? place.first : NULL);
}

/* Under RCU. True if the best route of its prefix is that of @change, which has no paths. */
bool te_rib_has_route(const struct te_rib *rib, const struct te_fib_change *change)
{
	const struct te_prefix *prefix = &change->prefix;
	const struct te_forest *forest = &rib->table.forest;
	const struct te_mirrored_route *route;
	const struct te_info *info;
	const struct te_lpm *trie;

	trie = prefix->len < TE_FOREST_BITS ? &forest->shorter : te_forest_at(forest, prefix->addr);
	route = te_mirrored_route_of(te_lpm_lookup_within(trie, prefix->addr, prefix->len));
	if (!route || route->prefix.len != prefix->len ||
	    READ_ONCE(route->reason) != change->reason)
		return false;
	info = container_of(rcu_dereference(route->hops), struct te_info, hops);
	/* RTNL guards these two, and an event that sets one holds it too. */
	return !change->tos && !data_race(info->suspended || info->doomed) &&
	       !memcmp(&info->key, &change->info, sizeof(info->key));
}

/* Removes the routes that one table has for @prefix. */
static void te_rib_forget(struct te_rib *rib, const struct te_prefix *prefix, bool local)
{
	struct te_alias *alias = te_rib_best(rib, prefix), *next;

	for (; alias; alias = next) {
		next = alias->next;
		if (te_alias_info(alias)->key.local == local)
			te_rib_remove(rib, alias);
	}
}

/* For IPv6, of which the mirror keeps only each table's best route. */
static int te_rib_read(struct te_rib *rib, struct te_prefix prefix, bool local)
{
	struct te_fib_change *change = te_scratch_change();

	change->event = TE_FIB_REPLACE;
	change->prefix = prefix;
	change->info.local = local;
	if (te_fib6_read(dev_net(rib->infos.te->dev), &rib->scope, change))
		return te_rib_apply_route(rib, change);
	te_rib_forget(rib, &prefix, local);
	return 0;
}

/* The rib must be settled. Returns -ERESTART if the tables have to be loaded anew. */
int te_rib_apply(struct te_rib *rib, const struct te_fib_change *change)
{
	if (change->event < TE_FIB_READ)
		return te_rib_apply_route(rib, change);
	if (change->event == TE_FIB_READ)
		return te_rib_read(rib, change->prefix, change->info.local);
	te_infos_follow(&rib->infos, change->event, change->subject);
	return 0;
}

/* The rib must be settled. Returns an enum te_loaded, or an error. */
int te_rib_load_next(struct te_rib *rib)
{
	struct te_fib_change *change = te_scratch_change();
	int loaded = te_loader_next(rib->loader, change);

	/* The dump is newer than any change that has been applied to the prefix. */
	if (loaded == TE_LOADED_PREFIX)
		te_rib_forget(rib, &change->prefix, change->info.local);
	else if (loaded != TE_LOADED_ROUTE)
		return loaded;
	return te_rib_apply(rib, change) ?: loaded;
}

static void te_rib_begin_visit(struct te_rib *rib, struct te_info *info)
{
	info->users++;
	rib->visited = info;
	list_splice_init(&info->routes, &rib->unvisited);
}

static void te_rib_end_visit(struct te_rib *rib)
{
	struct te_info *info = rib->visited;

	list_splice_init(&rib->unvisited, &info->routes);
	rib->visited = NULL;
	if (info->doomed)
		list_move_tail(&info->node, &rib->infos.dirty);
	info->doomed = false;
	te_info_put(&rib->infos, info);
}

static int te_rib_visit(struct te_rib *rib, struct te_alias *alias)
{
	struct te_prefix prefix = alias->route.prefix;
	struct te_info *info = rib->visited;

	list_move(&alias->node, &info->routes);
	if (!info->doomed) {
		if (te_rib_best(rib, &prefix) == alias)
			te_rib_announce(rib, TEPLANE_CMD_ROUTE_NTF, alias);
		return 0;
	}
	if (rib->scope.family == TE_IPV6)
		return te_rib_read(rib, prefix, info->key.local);
	return te_rib_delete(rib, alias);
}

static int te_rib_resolve(struct te_rib *rib, struct te_info *info)
{
	int changed = te_info_resolve(&rib->infos, info);

	if (changed > 0 && list_empty(&info->news) && te_rib_is_monitored(rib))
		list_add_tail(&info->news, &rib->news);
	return min(changed, 0);
}

/* Takes a step towards te_rib_is_settled(). An info that has changed comes first, as packets see
 * that at once. Its routes are only announced, later. Those of a doomed info are deleted, or read
 * again.
 */
int te_rib_settle_next(struct te_rib *rib)
{
	struct te_info *info = list_first_entry_or_null(&rib->infos.dirty, struct te_info, node);

	if (info && (!info->doomed || !rib->visited)) {
		list_move(&info->node, &rib->infos.clean);
		if (!info->doomed)
			return te_rib_resolve(rib, info);
		te_rib_begin_visit(rib, info);
	} else if (!list_empty(&rib->unvisited)) {
		return te_rib_visit(rib, list_first_entry(&rib->unvisited, struct te_alias, node));
	} else if (rib->visited) {
		te_rib_end_visit(rib);
	} else {
		info = list_first_entry(&rib->due_news, struct te_info, news);
		list_del_init(&info->news);
		te_rib_begin_visit(rib, info);
	}
	return 0;
}

static void te_rib_free(struct rcu_head *rcu)
{
	struct te_rib *rib = container_of(rcu, struct te_rib, rcu);

	te_forest_destroy(&rib->table.forest);
	kvfree(rib->table.stale);
	kvfree(rib);
}

struct te_rib *te_rib_create(struct te_device *te, const struct te_fib_scope *scope)
{
	struct te_rib *rib = te_zalloc(sizeof(*rib));

	if (!rib)
		return NULL;
	rib->scope = *scope;
	rib->table.table = scope->table;
	rib->table.family = scope->family;
	INIT_LIST_HEAD(&rib->unvisited);
	INIT_LIST_HEAD(&rib->news);
	INIT_LIST_HEAD(&rib->due_news);
	INIT_LIST_HEAD(&rib->unapplied);
	rib->loader = te_loader_create(dev_net(te->dev), scope);
	/* Most devices do not mirror, and have no routes that claim addresses either. */
	if (scope->all)
		rib->table.stale = te_zalloc(sizeof(*rib->table.stale));
	if (rib->loader &&
	    (!scope->all || (rib->table.stale && !te_forest_init(&rib->table.forest))) &&
	    !te_infos_init(&rib->infos, te, scope->family))
		return rib;
	te_loader_free(rib->loader);
	te_rib_free(&rib->rcu);
	return NULL;
}

/* Removes a route of a rib that new packets cannot find. With none left, frees the rib and returns
 * false.
 */
bool te_rib_free_next(struct te_rib *rib)
{
	struct te_fib_change *change;
	struct te_info *info;

	te_loader_free(rib->loader);
	rib->loader = NULL;
	change = list_first_entry_or_null(&rib->unapplied, struct te_fib_change, node);
	if (change) {
		list_del(&change->node);
		kfree(change);
		return true;
	}
	if (rib->visited)
		te_rib_end_visit(rib);
	te_infos_touch_all(&rib->infos);
	info = list_first_entry_or_null(&rib->infos.dirty, struct te_info, node);
	if (info) {
		struct te_alias *alias = list_first_entry(&info->routes, struct te_alias, node);

		/* The best route goes last, so that no other is announced in its place. */
		while (alias->next)
			alias = alias->next;
		te_rib_remove(rib, alias);
		return true;
	}
	te_infos_destroy(&rib->infos);
	call_rcu(&rib->rcu, te_rib_free);
	return false;
}

/* Gives back all that the rib has of its device, which is going. It can then only be freed. */
void te_rib_orphan(struct te_rib *rib)
{
	struct te_alias *alias;
	struct te_info *info;

	if (rib->visited)
		te_rib_end_visit(rib);
	te_infos_touch_all(&rib->infos);
	list_for_each_entry(info, &rib->infos.dirty, node) {
		te_info_release_set(&rib->infos, info);
		if (info->key.claims)
			list_for_each_entry(alias, &info->routes, node)
				te_rib_unclaim(rib, &alias->route.prefix);
		cond_resched();
	}
	rib->infos.te = NULL;
}
