// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/rhashtable.h>
#include <net/addrconf.h>
#include <net/route.h>

#include "info.h"
#include "sets.h"

enum te_subject { TE_SUBJECT_LINK, TE_SUBJECT_SOURCE, TE_SUBJECT_NEXTHOP };

/* An info has one for each path, and then one for its source and one for its nexthop object. */
struct te_dependency {
	struct hlist_node node;
	struct te_info *info;
	u64 key;
};

static const struct rhashtable_params te_info_params = {
	.head_offset = offsetof(struct te_info, hash_node),
	.key_offset = offsetof(struct te_info, hash),
	.key_len = sizeof(u32),
	.nelem_hint = 4,
	.automatic_shrinking = true,
};

/* RTNL guards it. */
static union {
	struct te_fib_info info;
	u8 room[sizeof(struct te_fib_info) + TEPLANE_MAX_HOPS * sizeof(struct te_fib_path)];
} te_resolved;

int te_infos_init(struct te_infos *infos, struct te_device *te, enum te_family family)
{
	infos->te = te;
	infos->family = family;
	infos->seed = get_random_u32();
	INIT_LIST_HEAD(&infos->clean);
	INIT_LIST_HEAD(&infos->dirty);
	hash_init(infos->dependencies);
	return rhltable_init(&infos->table, &te_info_params);
}

void te_infos_destroy(struct te_infos *infos)
{
	WARN_ON_ONCE(atomic_read(&infos->table.ht.nelems));
	rhltable_destroy(&infos->table);
}

static u64 te_dependency_key(enum te_subject kind, u32 subject)
{
	return (u64)kind << 32 | subject;
}

static u64 te_event_key(enum te_fib_event event, u32 subject)
{
	if (event == TE_FIB_NEXTHOP_GONE)
		return te_dependency_key(TE_SUBJECT_NEXTHOP, subject);
	return te_dependency_key(event == TE_FIB_SOURCE_GONE ? TE_SUBJECT_SOURCE : TE_SUBJECT_LINK,
				 subject);
}

/* The first dependency with @key, from @node on in its chain. */
static struct te_dependency *te_dependency_find(struct hlist_node *node, u64 key)
{
	struct te_dependency *dependency = hlist_entry_safe(node, struct te_dependency, node);

	hlist_for_each_entry_from(dependency, node)
		if (dependency->key == key)
			break;
	return dependency;
}

static struct te_dependency *te_dependency_first(const struct te_infos *infos, u64 key)
{
	unsigned int bucket = hash_min(key, HASH_BITS(infos->dependencies));

	return te_dependency_find(infos->dependencies[bucket].first, key);
}

#define te_for_each_dependency(infos, dependency, key) \
	for ((dependency) = te_dependency_first(infos, key); (dependency); \
	     (dependency) = te_dependency_find((dependency)->node.next, key))

static void te_info_depend(struct te_infos *infos, struct te_info *info, unsigned int index,
			   enum te_subject kind, u32 subject)
{
	struct te_dependency *dependency = &info->dependencies[index];

	if (!subject)
		return;
	dependency->info = info;
	dependency->key = te_dependency_key(kind, subject);
	hash_add(infos->dependencies, &dependency->node, dependency->key);
}

static void te_info_publish(struct te_info *info, enum teplane_unmirrored reason)
{
	info->hops.reason = reason;
	rcu_assign_pointer(info->hops.fwd, reason ? NULL : info->set->fwd);
}

/* Leaves its packets to the kernel, until it is resolved again. */
static void te_info_withdraw(struct te_info *info)
{
	te_info_publish(info, info->hops.reason ?: TEPLANE_UNMIRRORED_STALE);
}

static bool te_path_is_down(struct net *net, const struct te_fib_path *path)
{
	const struct net_device *dev = __dev_get_by_index(net, path->ifindex);

	return dev && !netif_running(dev);
}

static bool te_info_has_live_path(const struct te_infos *infos, const struct te_info *info)
{
	unsigned int i;

	for_each_clear_bit(i, info->dead, info->key.count)
		if (!te_path_is_down(dev_net(infos->te->dev), &info->key.paths[i]))
			return true;
	return false;
}

/* For the moment at which the kernel announces @event. It is followed later, in its turn. Packets
 * avoid a link that is down by themselves, so a route that has another path goes on forwarding.
 */
void te_infos_suspend(struct te_infos *infos, enum te_fib_event event, u32 subject)
{
	u64 key = te_event_key(event, subject);
	struct te_dependency *dependency;

	te_for_each_dependency(infos, dependency, key) {
		if (event == TE_FIB_LINK_DOWN && te_info_has_live_path(infos, dependency->info))
			continue;
		dependency->info->suspended = true;
		te_info_withdraw(dependency->info);
	}
}

/* The nexthop object is about to change. It is read once the kernel has let go of RTNL. */
void te_infos_touch_nexthop(struct te_infos *infos, u32 id)
{
	u64 key = te_dependency_key(TE_SUBJECT_NEXTHOP, id);
	struct te_dependency *dependency;

	te_for_each_dependency(infos, dependency, key) {
		te_info_withdraw(dependency->info);
		list_move_tail(&dependency->info->node, &infos->dirty);
	}
}

void te_infos_touch_all(struct te_infos *infos)
{
	list_splice_tail_init(&infos->clean, &infos->dirty);
}

static void te_info_list_reset_counters(const struct list_head *list)
{
	const struct te_info *info;

	list_for_each_entry(info, list, node) {
		if (info->set)
			te_hopset_reset_counters(info->set);
		cond_resched();
	}
}

void te_infos_reset_counters(const struct te_infos *infos)
{
	te_info_list_reset_counters(&infos->clean);
	te_info_list_reset_counters(&infos->dirty);
}

/* Does to the path at @index what fib_sync_down_dev() and fib_sync_up() do. */
static void te_info_follow_link(struct te_info *info, unsigned int index, enum te_fib_event event)
{
	if (event == TE_FIB_LINK_DOWN && info->key.host)
		return;
	__assign_bit(index, info->dead, event != TE_FIB_LINK_UP);
	info->doomed |= event == TE_FIB_LINK_GONE || bitmap_full(info->dead, info->key.count);
}

/* For IPv6 any event but a link's return dooms an info, as its routes are then read again. */
void te_infos_follow(struct te_infos *infos, enum te_fib_event event, u32 subject)
{
	u64 key = te_event_key(event, subject);
	struct te_dependency *dependency;

	te_for_each_dependency(infos, dependency, key) {
		struct te_info *info = dependency->info;

		if (infos->family == TE_IPV4 && event < TE_FIB_SOURCE_GONE)
			te_info_follow_link(info, dependency - info->dependencies, event);
		else
			info->doomed |= event != TE_FIB_LINK_UP;
		info->suspended &= event == TE_FIB_LINK_UP;
		if (info->doomed)
			te_info_withdraw(info);
		list_move_tail(&info->node, &infos->dirty);
	}
}

static bool te_path_has_own_gateway(const struct te_port *port, const struct te_via *via,
				    enum te_family family)
{
	struct neighbour *neigh;
	bool own;

	/* The kernel's IPv4 ignores a gateway that is one of the router's addresses. */
	if (family == TE_IPV4 && via->family == AF_INET &&
	    inet_addr_type_dev_table(dev_net(port->dev), port->dev, via->ipv4) == RTN_LOCAL)
		return true;
	if (port != port->te->self || !via->family)
		return false;
	neigh = neigh_lookup(te_via_table(via), via, port->dev);
	if (!neigh)
		return false;
	own = te_neighbour_is_device(port, neigh);
	neigh_release(neigh);
	return own;
}

static enum teplane_unmirrored te_path_check(const struct te_infos *infos,
					     const struct te_fib_path *path)
{
	struct te_device *te = infos->te;
	const struct te_port *port = te_port_find(te, path->ifindex);

	if (!port || (port == te->self ? !te->bridged_count : te_port_is_bridged(port)))
		return TEPLANE_UNMIRRORED_NOT_PORT;
	if (path->weight > TEPLANE_MAX_WEIGHT)
		return TEPLANE_UNMIRRORED_TOO_MANY_HOPS;
	return te_path_has_own_gateway(port, &path->via, infos->family) ?
		TEPLANE_UNMIRRORED_OWN_GATEWAY : TEPLANE_UNMIRRORED_NONE;
}

/* Merges duplicate paths, and adds up their weights. Returns why we cannot take them all, or 0. */
static enum teplane_unmirrored te_paths_merge(const struct te_infos *infos,
					      struct te_fib_info *paths)
{
	struct te_fib_path *path, *same, *end = paths->paths;
	enum teplane_unmirrored reason;

	for (path = paths->paths; path < paths->paths + paths->count; path++) {
		for (same = paths->paths; same < end; same++)
			if (te_fib_path_is(same, path->ifindex, &path->via))
				break;
		if (same == end)
			*end++ = *path;
		else
			same->weight += path->weight;
		reason = te_path_check(infos, same);
		if (reason)
			return reason;
	}
	paths->count = end - paths->paths;
	return paths->count ? TEPLANE_UNMIRRORED_NONE : TEPLANE_UNMIRRORED_NOT_PORT;
}

/* A dead path whose link is down stays. We avoid it by ourselves, and it keeps its counters. */
static bool te_info_has_path(const struct te_infos *infos, const struct te_info *info,
			     unsigned int index)
{
	const struct te_fib_path *path = &info->key.paths[index];
	struct net *net = dev_net(infos->te->dev);
	const struct net_device *dev = __dev_get_by_index(net, path->ifindex);
	const struct inet6_dev *idev = dev ? __in6_dev_get(dev) : NULL;

	if (te_path_is_down(net, path))
		return true;
	if (infos->family == TE_IPV6)
		return idev && !READ_ONCE(idev->cnf.disable_ipv6);
	return !test_bit(index, info->dead);
}

static enum teplane_unmirrored te_info_paths(const struct te_infos *infos,
					     const struct te_info *info, struct te_fib_info *paths)
{
	struct net *net = dev_net(infos->te->dev);
	unsigned int i;

	paths->count = 0;
	if (info->key.reason)
		return info->key.reason;
	if (info->key.nexthop)
		return te_fib_add_nexthop(paths, net, info->key.nexthop) ?:
		       te_paths_merge(infos, paths);
	for (i = 0; i < info->key.count; i++)
		if (te_info_has_path(infos, info, i))
			paths->paths[paths->count++] = info->key.paths[i];
	return te_paths_merge(infos, paths);
}

/* Returns whether its routes are now listed differently, or an error. A new set inherits from
 * @old, and takes its counters if @old_goes.
 */
static int te_info_take_set(struct te_infos *infos, struct te_info *info, struct te_hopset *old,
			    bool old_goes)
{
	enum teplane_unmirrored reason = te_info_paths(infos, info, &te_resolved.info);
	struct te_hopset *set = NULL, *previous = info->set;
	bool changed;

	if (!reason) {
		set = te_mirror_set_get(infos->te, &te_resolved.info, old, old_goes);
		if (IS_ERR(set))
			return PTR_ERR(set);
	}
	changed = set != previous || reason != info->hops.reason;
	info->set = set;
	te_info_publish(info, reason);
	te_mirror_set_put(infos->te->mirror, previous);
	return changed;
}

/* Returns whether its routes are now listed differently, or an error. */
int te_info_resolve(struct te_infos *infos, struct te_info *info)
{
	return info->suspended ? false : te_info_take_set(infos, info, info->set, true);
}

void te_info_release_set(struct te_infos *infos, struct te_info *info)
{
	te_info_withdraw(info);
	if (info->set)
		te_mirror_set_put(infos->te->mirror, info->set);
	info->set = NULL;
}

static u32 te_info_hash(const struct te_infos *infos, const struct te_fib_info *key)
{
	return jhash2((const u32 *)key, te_fib_info_size(key) / sizeof(u32), infos->seed);
}

struct te_info *te_info_find(struct te_infos *infos, const struct te_fib_info *key)
{
	u32 hash = te_info_hash(infos, key);
	struct te_info *info, *found = NULL;
	struct rhlist_head *list, *pos;

	rcu_read_lock();
	list = rhltable_lookup(&infos->table, &hash, te_info_params);
	rhl_for_each_entry_rcu(info, pos, list, hash_node)
		if (info->key.count == key->count &&
		    !memcmp(&info->key, key, te_fib_info_size(key)))
			found = info;
	rcu_read_unlock();
	return found;
}

/* One allocation holds the info, its paths, and then its dependencies. */
static struct te_info *te_info_create(struct te_infos *infos, const struct te_fib_change *change)
{
	const struct te_fib_info *key = &change->info;
	size_t size = offsetof(struct te_info, key) + te_fib_info_size(key);
	struct te_info *info;
	unsigned int i;

	if (!te_hash_has_room(&infos->table.ht))
		return NULL;
	info = te_zalloc(size + (key->count + 2) * sizeof(*info->dependencies));
	if (!info)
		return NULL;
	info->key = *key;
	memcpy(info->key.paths, key->paths, flex_array_size(key, paths, key->count));
	info->hash = te_info_hash(infos, key);
	if (rhltable_insert(&infos->table, &info->hash_node, te_info_params)) {
		kvfree(info);
		return NULL;
	}
	bitmap_copy(info->dead, change->dead, TEPLANE_MAX_HOPS);
	INIT_LIST_HEAD(&info->routes);
	INIT_LIST_HEAD(&info->news);
	list_add(&info->node, &infos->clean);
	info->users = 1;

	info->dependencies = (void *)info + size;
	for (i = 0; i < key->count; i++)
		te_info_depend(infos, info, i, TE_SUBJECT_LINK, key->paths[i].ifindex);
	te_info_depend(infos, info, i, TE_SUBJECT_SOURCE,
		       key->local ? 0 : (__force u32)key->source);
	te_info_depend(infos, info, i + 1, TE_SUBJECT_NEXTHOP, key->nexthop);
	return info;
}

/* Finds or makes the info of @change. A new one inherits the flows and counters of @old, which may
 * be NULL. If @old_goes, the caller is about to put its reference to that.
 */
struct te_info *te_info_get(struct te_infos *infos, const struct te_fib_change *change,
			    const struct te_info *old, bool old_goes)
{
	struct te_info *info = te_info_find(infos, &change->info);
	int err;

	if (info) {
		info->users++;
		return info;
	}
	info = te_info_create(infos, change);
	if (!info)
		return ERR_PTR(-ENOMEM);
	err = te_info_take_set(infos, info, old ? old->set : NULL, old_goes && old->users == 1);
	if (err >= 0)
		return info;
	te_info_put(infos, info);
	return ERR_PTR(err);
}

void te_info_put(struct te_infos *infos, struct te_info *info)
{
	unsigned int i;

	if (--info->users)
		return;
	te_info_release_set(infos, info);
	for (i = 0; i < info->key.count + 2; i++)
		hash_del(&info->dependencies[i].node);
	rhltable_remove(&infos->table, &info->hash_node, te_info_params);
	list_del(&info->node);
	list_del(&info->news);
	kvfree_rcu(info, rcu);
}
