// SPDX-License-Identifier: GPL-2.0
/* IPv6's routes are read from its tables, one prefix at a time.
 *
 * A notification describes only part of a multipath route, so it only says which prefix to read.
 * The kernel's dumps will not do either. A FIB notifier's walks the whole table with bottom halves
 * off, and rtnetlink's walks it again from the start whenever a route has changed.
 */
#include <net/ip6_fib.h>
#include <net/nexthop.h>

#include "fib.h"

static struct te_prefix te_fib6_prefix(const struct fib6_info *rt, unsigned int len)
{
	return te_prefix_make(te_addr_from_ipv6(&rt->fib6_dst.addr), len);
}

/* Under the table's lock, every node has a leaf that starts with the node's bits. */
static struct te_prefix te_fib6_node_prefix(const struct fib6_node *node)
{
	return node->fn_bit ? te_fib6_prefix(rcu_dereference(node->leaf), node->fn_bit) :
			      (struct te_prefix){};
}

static bool te_fib6_goes_right(const struct fib6_node *node, const struct te_prefix *prefix)
{
	u64 word = node->fn_bit < 64 ? prefix->addr.hi : prefix->addr.lo;

	return word >> (63 - node->fn_bit % 64) & 1;
}

static const struct fib6_node *te_fib6_first_child(const struct fib6_node *node)
{
	return rcu_dereference(node->left) ?: rcu_dereference(node->right);
}

static bool te_fib6_has_sources(const struct fib6_node *node)
{
#ifdef CONFIG_IPV6_SUBTREES
	return rcu_access_pointer(node->subtree);
#else
	return false;
#endif
}

/* fib6_locate() is not exported. */
static const struct fib6_node *te_fib6_locate(const struct fib6_table *table,
					      const struct te_prefix *prefix)
{
	const struct fib6_node *node = &table->tb6_root;
	struct te_prefix found;

	while (node && node->fn_bit < prefix->len)
		node = te_fib6_goes_right(node, prefix) ? rcu_dereference(node->right) :
							  rcu_dereference(node->left);
	if (!node)
		return NULL;
	found = te_fib6_node_prefix(node);
	return te_prefix_cmp(&found, prefix) ? NULL : node;
}

/* The first node whose prefix follows @after, which need not be in the table. */
static const struct fib6_node *te_fib6_follower(const struct fib6_table *table,
						const struct te_prefix *after)
{
	const struct fib6_node *node = &table->tb6_root, *next = NULL;

	while (node) {
		struct te_prefix prefix = te_fib6_node_prefix(node);

		if (te_prefix_cmp(&prefix, after) > 0)
			return node;
		if (!te_prefix_contains(&prefix, after))
			break;
		if (prefix.len == after->len)
			return te_fib6_first_child(node) ?: next;
		if (te_fib6_goes_right(node, after)) {
			node = rcu_dereference(node->right);
		} else {
			next = rcu_dereference(node->right) ?: next;
			node = rcu_dereference(node->left);
		}
	}
	return next;
}

/* Moves @prefix on to the next one that has routes. Returns false at the end of the table. */
bool te_fib6_next(struct net *net, u32 id, struct te_prefix *prefix)
{
	struct fib6_table *table = fib6_get_table(net, id);
	const struct fib6_node *node;

	if (!table)
		return false;
	rcu_read_lock();
	spin_lock_bh(&table->tb6_lock);
	node = te_fib6_follower(table, prefix);
	while (node && !(node->fn_flags & RTN_RTINFO) && !te_fib6_has_sources(node) &&
	       te_fib6_first_child(node))
		node = te_fib6_first_child(node);
	if (node)
		*prefix = te_fib6_node_prefix(node);
	spin_unlock_bh(&table->tb6_lock);
	rcu_read_unlock();
	return node;
}

/* The kernel does not announce a route's expiry when it happens, and it ranks the routes of router
 * advertisements by preference.
 */
static enum teplane_unmirrored te_fib6_add_sibling(struct te_fib_info *info,
						   const struct fib6_info *rt)
{
	enum teplane_unmirrored reason = TEPLANE_UNMIRRORED_NONE;

	if (rt->nh)
		info->nexthop = rt->nh->id;
	else
		reason = te_fib_add_path(info, &rt->fib6_nh->nh_common, rt->fib6_nh->fib_nh_weight);
	if (rt->fib6_type != RTN_UNICAST)
		return te_fib_type_reason(rt->fib6_type);
	if (rt->fib6_flags & RTF_REJECT)
		return TEPLANE_UNMIRRORED_UNREACHABLE;
	if (rt->fib6_flags & (RTF_EXPIRES | RTF_ADDRCONF))
		return TEPLANE_UNMIRRORED_EXPIRES;
	return rt->fib6_pmtu ? TEPLANE_UNMIRRORED_MTU : reason;
}

/* Unless the routes with the lowest metric are one multipath route, the kernel picks by score. */
static enum teplane_unmirrored te_fib6_add_paths(struct te_fib_info *info,
						 const struct fib6_info *first)
{
	enum teplane_unmirrored reason = TEPLANE_UNMIRRORED_NONE, own;
	const struct fib6_info *rt = first;
	unsigned int count = 0;

	for (; rt && rt->fib6_metric == first->fib6_metric; rt = rcu_dereference(rt->fib6_next)) {
		if (count++ == TEPLANE_MAX_HOPS)
			return TEPLANE_UNMIRRORED_TOO_MANY_HOPS;
		own = te_fib6_add_sibling(info, rt);
		reason = reason ?: own;
	}
	if (!reason && count != first->fib6_nsiblings + 1)
		return TEPLANE_UNMIRRORED_SAME_METRIC;
	return reason;
}

static bool te_fib6_read_node(const struct net *net, const struct te_fib_scope *scope,
			      const struct fib6_node *node, struct te_fib_entry *entry,
			      struct te_fib_info *info)
{
	const struct fib6_info *first = rcu_dereference(node->leaf);
	bool has_routes = node->fn_flags & RTN_RTINFO && first != net->ipv6.fib6_null_entry;

	if (!has_routes && !te_fib6_has_sources(node))
		return false;
	entry->type = has_routes ? first->fib6_type : RTN_UNICAST;
	entry->protocol = has_routes ? first->fib6_protocol : RTPROT_UNSPEC;
	if (!te_fib_admit(scope, entry, info))
		return false;
	if (has_routes)
		info->reason = te_fib6_add_paths(info, first);
	if (info->local)
		info->reason = TEPLANE_UNMIRRORED_LOCAL;
	else if (te_fib6_has_sources(node))
		info->reason = TEPLANE_UNMIRRORED_FROM;
	return true;
}

/* Reads the best route to change->prefix, from the table that change->info.local names. Returns
 * false if the mirror is to have none. The rest of @change is zeroed, with room for all paths.
 */
bool te_fib6_read(struct net *net, const struct te_fib_scope *scope, struct te_fib_change *change)
{
	struct te_fib_entry entry = {
		.prefix = change->prefix,
		.table = change->info.local ? RT_TABLE_LOCAL : scope->table,
	};
	struct fib6_table *table = fib6_get_table(net, entry.table);
	const struct fib6_node *node;
	bool found;

	if (!table)
		return false;
	rcu_read_lock();
	spin_lock_bh(&table->tb6_lock);
	node = te_fib6_locate(table, &change->prefix);
	found = node && te_fib6_read_node(net, scope, node, &entry, &change->info);
	spin_unlock_bh(&table->tb6_lock);
	rcu_read_unlock();
	return found;
}
