// SPDX-License-Identifier: GPL-2.0
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/nexthop.h>

#include "fib.h"

/* Mirroring a route takes time that grows with the square of its number of paths, and a whole table
 * is mirrored without dropping RTNL. This bounds the sum of those squares.
 */
#define TE_FIB_MAX_WORK (TEPLANE_MAX_ROUTES * 8UL * 8)

static const struct te_prefix te_fib_unrouted[TE_FAMILIES] = {
	[TE_IPV4] = { .addr.hi = 127ULL << 56, .len = 8 },
	[TE_IPV6] = { .addr.hi = 0xfe80ULL << 48, .len = 10 },
};

bool te_fib_is_routed(const struct te_prefix *prefix, enum te_family family)
{
	return !te_prefix_is_multicast(prefix, family) &&
	       !te_prefix_contains(&te_fib_unrouted[family], prefix);
}

/* This and the other functions that add paths return false if struct te_fib_path cannot express
 * what the kernel does.
 */
static bool te_fib_add_path(struct te_fib_route *route, enum te_family family,
			    const struct fib_nh_common *nhc, u32 weight)
{
	struct te_fib_path *path = &route->paths[route->count];

	if (route->count == TEPLANE_MAX_HOPS || !nhc->nhc_dev || nhc->nhc_lwtstate)
		return false;
	/* The kernel's IPv4 ignores a gateway that is one of the router's own addresses. */
	if (family == TE_IPV4 && nhc->nhc_gw_family && nhc->nhc_scope != RT_SCOPE_LINK)
		return false;
	/* Leave out a next hop that is dead because its link has lost its addresses. A next hop
	 * whose link is down stays, as we track the link's state ourselves.
	 */
	if (family == TE_IPV4 && nhc->nhc_flags & RTNH_F_DEAD && netif_running(nhc->nhc_dev))
		return true;

	memset(path, 0, sizeof(*path));
	path->via.family = nhc->nhc_gw_family;
	if (nhc->nhc_gw_family == AF_INET)
		path->via.ipv4 = nhc->nhc_gw.ipv4;
	else if (nhc->nhc_gw_family == AF_INET6)
		path->via.ipv6 = nhc->nhc_gw.ipv6;
	path->ifindex = nhc->nhc_dev->ifindex;
	path->weight = weight ?: 1;
	route->count++;
	return true;
}

static bool te_fib_add_nexthop(struct te_fib_route *route, enum te_family family,
			       const struct nexthop *nh, u32 weight)
{
	const struct nh_info *info = rcu_dereference(nh->nh_info);

	return !info->reject_nh && te_fib_add_path(route, family, &info->fib_nhc, weight);
}

static bool te_fib_add_object(struct te_fib_route *route, enum te_family family,
			      const struct nexthop *nh)
{
	const struct nh_group *group;
	unsigned int i;

	if (!nh->is_group)
		return te_fib_add_nexthop(route, family, nh, 1);
	group = rcu_dereference(nh->nh_grp);
	for (i = 0; i < group->num_nh; i++)
		if (!te_fib_add_nexthop(route, family, group->nh_entries[i].nh,
					group->nh_entries[i].weight))
			return false;
	return true;
}

/* The kernel announces only the first route of a prefix. A route with a DSCP sorts first and hides
 * the others, so such a prefix is left to the kernel.
 */
static bool te_fib4_add_paths(struct te_fib_route *route, const struct fib_entry_notifier_info *fen)
{
	const struct fib_info *fi = fen->fi;
	unsigned int i;

	if (fen->type != RTN_UNICAST || fen->dscp || fi->fib_mtu)
		return false;
	if (fi->nh)
		return te_fib_add_object(route, TE_IPV4, fi->nh);
	for (i = 0; i < fi->fib_nhs; i++)
		if (!te_fib_add_path(route, TE_IPV4, &fi->fib_nh[i].nh_common,
				     fi->fib_nh[i].fib_nh_weight))
			return false;
	return true;
}

/* Routes that can expire are left to the kernel, as it does not announce their expiry. So are
 * routes from router advertisements, which it ranks by preference.
 */
static bool te_fib6_add_sibling(struct te_fib_route *route, const struct fib6_info *rt)
{
	if (rt->fib6_type != RTN_UNICAST || rt->fib6_pmtu ||
	    rt->fib6_flags & (RTF_REJECT | RTF_EXPIRES | RTF_ADDRCONF))
		return false;
	if (rt->nh)
		return te_fib_add_object(route, TE_IPV6, rt->nh);
	return te_fib_add_path(route, TE_IPV6, &rt->fib6_nh->nh_common, rt->fib6_nh->fib_nh_weight);
}

/* If the routes with the lowest metric are not all one multipath route, the kernel chooses among
 * them by score. We cannot copy that, and return false.
 */
static bool te_fib6_add_paths(struct te_fib_route *route, const struct fib6_info *first)
{
	const struct fib6_info *rt;
	unsigned int count = 0;

	for (rt = first; rt && rt->fib6_metric == first->fib6_metric;
	     rt = rcu_dereference(rt->fib6_next), count++)
		if (!te_fib6_add_sibling(route, rt))
			return false;
	return count == first->fib6_nsiblings + 1;
}

static struct te_prefix te_fib6_prefix(const struct fib6_info *rt, unsigned int len)
{
	return te_prefix_make(te_addr_from_ipv6(&rt->fib6_dst.addr), len);
}

/* fib6_locate() is not exported. Under the table's lock every node has a leaf. */
static const struct fib6_node *te_fib6_locate(const struct fib6_table *table,
					      const struct te_prefix *prefix)
{
	const struct fib6_node *node = &table->tb6_root;
	struct te_prefix found;

	while (node && node->fn_bit < prefix->len) {
		u64 word = node->fn_bit < 64 ? prefix->addr.hi : prefix->addr.lo;

		if (word >> (63 - node->fn_bit % 64) & 1)
			node = rcu_dereference(node->right);
		else
			node = rcu_dereference(node->left);
	}
	if (!node || node->fn_bit != prefix->len)
		return NULL;
	found = te_fib6_prefix(rcu_dereference(node->leaf), prefix->len);
	return te_prefix_cmp(&found, prefix) ? NULL : node;
}

static enum te_fib_kind te_fib6_read_node(const struct net *net, struct te_fib_route *route,
					  const struct fib6_node *node)
{
	const struct fib6_info *first = node ? rcu_dereference(node->leaf) : NULL;

#ifdef CONFIG_IPV6_SUBTREES
	if (node && rcu_access_pointer(node->subtree))
		return TE_FIB_OTHER;
#endif
	if (!node || !(node->fn_flags & RTN_RTINFO) || first == net->ipv6.fib6_null_entry)
		return TE_FIB_GONE;
	return te_fib6_add_paths(route, first) ? TE_FIB_PATHS : TE_FIB_OTHER;
}

/* An IPv6 event describes only part of a route, and may come before or after the change. So we take
 * only the prefix from the event, and read the route here once the change is complete. @route must
 * have room for TEPLANE_MAX_HOPS paths.
 */
void te_fib6_read(struct net *net, struct te_fib_route *route)
{
	struct fib6_table *table = net->ipv6.fib6_main_tbl;

	route->count = 0;
	rcu_read_lock();
	spin_lock_bh(&table->tb6_lock);
	route->kind = te_fib6_read_node(net, route, te_fib6_locate(table, &route->prefix));
	spin_unlock_bh(&table->tb6_lock);
	rcu_read_unlock();
}

/* What the two families' events have in common. */
struct te_fib_entry {
	struct te_prefix prefix;
	u32 table;
	unsigned int paths;
	bool own;		/* an address that route/local.c follows */
};

static struct te_fib_entry te_fib4_entry(const struct fib_entry_notifier_info *fen)
{
	return (struct te_fib_entry){
		.prefix = te_prefix_make(te_addr_from_ipv4(htonl(fen->dst)), fen->dst_len),
		.table = fen->tb_id,
		.paths = min_t(unsigned int, fib_info_num_path(fen->fi), TEPLANE_MAX_HOPS),
		.own = fen->fi->fib_protocol == RTPROT_KERNEL && fen->dst_len == 32,
	};
}

/* A socket can join any anycast address. Only the subnet-router anycast address follows from an
 * interface's address, so route/local.c knows of no other.
 */
static struct te_fib_entry te_fib6_entry(const struct fib6_info *rt)
{
	unsigned int paths = rt->nh ? nexthop_num_path(rt->nh) : READ_ONCE(rt->fib6_nsiblings) + 1;
	struct te_prefix prefix = te_fib6_prefix(rt, rt->fib6_dst.plen);

	return (struct te_fib_entry){
		.prefix = prefix,
		.table = rt->fib6_table->tb6_id,
		.paths = min_t(unsigned int, paths, TEPLANE_MAX_HOPS),
		.own = rt->fib6_protocol == RTPROT_KERNEL && prefix.len == 128 &&
		       (rt->fib6_type != RTN_ANYCAST || !prefix.addr.lo),
	};
}

static struct te_fib_entry te_fib_entry(const struct fib_notifier_info *info)
{
	if (info->family == AF_INET)
		return te_fib4_entry(container_of(info, struct fib_entry_notifier_info, info));
	return te_fib6_entry(container_of(info, struct fib6_entry_notifier_info, info)->rt);
}

size_t te_fib_size(const struct fib_notifier_info *info)
{
	struct te_fib_entry entry = te_fib_entry(info);

	if (!te_fib_is_routed(&entry.prefix, te_fib_family(info)))
		return 0;
	if (entry.table == RT_TABLE_MAIN)
		return te_fib_route_size(info->family == AF_INET ? entry.paths : 0);
	return entry.table == RT_TABLE_LOCAL && !entry.own ? te_fib_route_size(0) : 0;
}

void te_fib_read(struct te_fib_route *route, unsigned long event,
		 const struct fib_notifier_info *info)
{
	struct te_fib_entry entry = te_fib_entry(info);

	route->prefix = entry.prefix;
	route->count = 0;
	if (entry.table != RT_TABLE_MAIN)
		route->kind = TE_FIB_LOCAL;
	else if (info->family == AF_INET6)
		route->kind = TE_FIB_UNREAD;
	else if (event == FIB_EVENT_ENTRY_DEL)
		route->kind = TE_FIB_GONE;
	else if (te_fib4_add_paths(route, container_of(info, struct fib_entry_notifier_info, info)))
		route->kind = TE_FIB_PATHS;
	else
		route->kind = TE_FIB_OTHER;
}

struct te_fib_dump {
	struct notifier_block nb;
	struct list_head *routes;
	void *memory;
	size_t room;
	size_t needed;
	unsigned int count;
	unsigned long work;
};

static int te_fib_dump_event(struct notifier_block *nb, unsigned long event, void *info)
{
	struct te_fib_dump *dump = container_of(nb, struct te_fib_dump, nb);
	size_t size = event == FIB_EVENT_ENTRY_REPLACE ? te_fib_size(info) : 0;
	unsigned int paths;

	if (!size)
		return NOTIFY_DONE;
	paths = te_fib_entry(info).paths;
	dump->work += paths * paths;
	if (++dump->count > TEPLANE_MAX_ROUTES || dump->work > TE_FIB_MAX_WORK)
		return notifier_from_errno(-ENOSPC);
	if (dump->needed + size <= dump->room) {
		struct te_fib_route *route = dump->memory + dump->needed;

		te_fib_read(route, event, info);
		list_add(&route->node, dump->routes);
	}
	dump->needed += size;
	return NOTIFY_DONE;
}

/* Links the kernel's routes into @routes, and returns the memory that holds them, which the caller
 * frees with kvfree(). The kernel's dump cannot sleep, so a first pass measures how much memory is
 * needed. register_fib_notifier() would dump too, but not under RTNL, and not at all while routes
 * keep changing.
 */
void *te_fib_dump(struct net *net, enum te_family family, struct list_head *routes)
{
	const struct fib_notifier_ops *ops = family == TE_IPV4 ? net->ipv4.notifier_ops :
								 net->ipv6.notifier_ops;
	struct te_fib_dump dump = { .nb.notifier_call = te_fib_dump_event, .routes = routes };
	int err;

	ASSERT_RTNL();
	for (;;) {
		INIT_LIST_HEAD(routes);
		dump.needed = 0;
		dump.count = 0;
		dump.work = 0;
		rcu_read_lock();
		err = ops->fib_dump(net, &dump.nb, NULL);
		rcu_read_unlock();
		if (!err && dump.needed <= dump.room)
			return dump.memory;
		kvfree(dump.memory);
		if (err)
			return ERR_PTR(err);
		dump.room = dump.needed + dump.needed / 8;
		dump.memory = te_zalloc(dump.room);
		if (!dump.memory)
			return ERR_PTR(-ENOMEM);
	}
}
