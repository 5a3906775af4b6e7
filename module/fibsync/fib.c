// SPDX-License-Identifier: GPL-2.0
/* What the two families' routes have in common. */
#include <net/nexthop.h>

#include "fib.h"

static_assert(sizeof(struct te_fib_info) == 4 * sizeof(u32));

static const struct te_prefix te_fib_unrouted[TE_FAMILIES] = {
	[TE_IPV4] = { .addr.hi = 127ULL << 56, .len = 8 },
	[TE_IPV6] = { .addr.hi = 0xfe80ULL << 48, .len = 10 },
};

/* True for the routes that follow from an interface's address, which route/local.c knows of. A
 * socket can join any anycast address, but only the subnet-router one follows from an address.
 */
static bool te_fib_is_address(const struct te_fib_entry *entry, enum te_family family)
{
	return entry->protocol == RTPROT_KERNEL && entry->prefix.len == te_family_bits(family) &&
	       (entry->type != RTN_ANYCAST || !entry->prefix.addr.lo);
}

/* Returns whether the mirror has such a route. If so, sets info->local and info->claims.
 *
 * A VRF keeps its addresses in its own table. The default rules still try the local table first,
 * so in a VRF its routes leave their packets to the kernel, but claim nothing of ours.
 */
bool te_fib_admit(const struct te_fib_scope *scope, const struct te_fib_entry *entry,
		  struct te_fib_info *info)
{
	bool local = entry->table == RT_TABLE_LOCAL;
	bool own = te_fib_type_reason(entry->type) == TEPLANE_UNMIRRORED_LOCAL &&
		   (!local || scope->table == RT_TABLE_MAIN);

	if ((!local && entry->table != scope->table) ||
	    te_prefix_is_multicast(&entry->prefix, scope->family) ||
	    te_prefix_contains(&te_fib_unrouted[scope->family], &entry->prefix) ||
	    (own && te_fib_is_address(entry, scope->family)))
		return false;
	info->local = local;
	info->claims = own;
	return scope->all || own;
}

enum teplane_unmirrored te_fib_type_reason(u8 type)
{
	switch (type) {
	case RTN_UNICAST:
		return TEPLANE_UNMIRRORED_NONE;
	case RTN_BLACKHOLE:
		return TEPLANE_UNMIRRORED_BLACKHOLE;
	case RTN_PROHIBIT:
		return TEPLANE_UNMIRRORED_PROHIBIT;
	case RTN_THROW:
		return TEPLANE_UNMIRRORED_THROW;
	case RTN_LOCAL:
	case RTN_BROADCAST:
	case RTN_ANYCAST:
		return TEPLANE_UNMIRRORED_LOCAL;
	}
	return TEPLANE_UNMIRRORED_UNREACHABLE;
}

/* @info has room for TEPLANE_MAX_HOPS paths. Returns why a path is not all that @nhc does, or 0. */
enum teplane_unmirrored te_fib_add_path(struct te_fib_info *info, const struct fib_nh_common *nhc,
					u32 weight)
{
	struct te_fib_path *path = &info->paths[info->count];

	if (info->count == TEPLANE_MAX_HOPS)
		return TEPLANE_UNMIRRORED_TOO_MANY_HOPS;
	memset(path, 0, sizeof(*path));
	path->via.family = nhc->nhc_gw_family;
	if (nhc->nhc_gw_family == AF_INET)
		path->via.ipv4 = nhc->nhc_gw.ipv4;
	else if (nhc->nhc_gw_family == AF_INET6)
		path->via.ipv6 = nhc->nhc_gw.ipv6;
	path->ifindex = nhc->nhc_dev ? nhc->nhc_dev->ifindex : 0;
	path->weight = weight ?: 1;
	info->count++;
	return nhc->nhc_lwtstate ? TEPLANE_UNMIRRORED_ENCAP : TEPLANE_UNMIRRORED_NONE;
}

static enum teplane_unmirrored te_fib_add_member(struct te_fib_info *info, const struct nexthop *nh,
						 u32 weight)
{
	const struct nh_info *member = rtnl_dereference(nh->nh_info);

	return member->reject_nh ? TEPLANE_UNMIRRORED_BLACKHOLE :
				   te_fib_add_path(info, &member->fib_nhc, weight);
}

/* RTNL. Adds the paths that the nexthop object has now. */
enum teplane_unmirrored te_fib_add_nexthop(struct te_fib_info *info, struct net *net, u32 id)
{
	enum teplane_unmirrored reason = TEPLANE_UNMIRRORED_NONE;
	const struct nexthop *nh = nexthop_find_by_id(net, id);
	const struct nh_group *group;
	unsigned int i;

	if (!nh)
		return TEPLANE_UNMIRRORED_STALE;
	if (!nh->is_group)
		return te_fib_add_member(info, nh, 1);
	group = rtnl_dereference(nh->nh_grp);
	for (i = 0; i < group->num_nh && !reason; i++)
		reason = te_fib_add_member(info, group->nh_entries[i].nh,
					   group->nh_entries[i].weight);
	return reason;
}

/* Returns false if @message is not about a route of a table, as when it is about a cached one. */
bool te_fib_message_entry(const struct nlmsghdr *message, struct te_fib_entry *entry)
{
	const struct rtmsg *header = nlmsg_data(message);
	const struct nlattr *table, *dst;
	struct in6_addr addr = {};

	if (nlmsg_len(message) < sizeof(*header) || header->rtm_flags & RTM_F_CLONED)
		return false;
	table = nlmsg_find_attr(message, sizeof(*header), RTA_TABLE);
	dst = nlmsg_find_attr(message, sizeof(*header), RTA_DST);
	if (dst)
		nla_memcpy(&addr, dst, sizeof(addr));
	*entry = (struct te_fib_entry){
		.prefix = te_prefix_make(te_addr_from_ipv6(&addr), header->rtm_dst_len),
		.table = table ? nla_get_u32(table) : header->rtm_table,
		.type = header->rtm_type,
		.protocol = header->rtm_protocol,
	};
	return true;
}
