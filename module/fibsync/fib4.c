// SPDX-License-Identifier: GPL-2.0
/* IPv4's routes come from rtnetlink's messages, as no module can read its tables by prefix. */
#include <linux/inetdevice.h>
#include <linux/jhash.h>
#include <net/rtnh.h>

#include "fib.h"

static const struct nlattr *te_fib4_attr(const struct nlmsghdr *message, int type)
{
	return nlmsg_find_attr(message, sizeof(struct rtmsg), type);
}

/* How many paths te_fib4_parse() needs room for. */
unsigned int te_fib4_count_paths(const struct nlmsghdr *message)
{
	const struct nlattr *multipath = te_fib4_attr(message, RTA_MULTIPATH);
	const struct rtnexthop *hop;
	unsigned int count = 0;
	int left;

	if (te_fib4_attr(message, RTA_NH_ID))
		return 0;
	if (!multipath)
		return 1;
	left = nla_len(multipath);
	for (hop = nla_data(multipath); rtnh_ok(hop, left); hop = rtnh_next(hop, &left))
		count++;
	return min_t(unsigned int, count, TEPLANE_MAX_HOPS);
}

/* For an attribute that we do not mirror, but that makes a route differ from another. */
static void te_fib4_note(struct te_fib_info *info, const struct nlattr *attr,
			 enum teplane_unmirrored reason)
{
	info->rest = jhash(nla_data(attr), nla_len(attr), info->rest + nla_type(attr));
	info->reason = info->reason ?: reason;
}

/* With ignore_routes_with_linkdown, a path that only lacks a carrier is reported as dead too. One
 * that is really dead has an interface that is down, or that has lost its addresses.
 */
static bool te_fib4_is_dead(struct net *net, int ifindex)
{
	const struct net_device *dev;
	const struct in_device *in_dev;
	bool dead;

	rcu_read_lock();
	dev = dev_get_by_index_rcu(net, ifindex);
	in_dev = dev ? __in_dev_get_rcu(dev) : NULL;
	dead = !in_dev || !netif_running(dev) ||
	       (!rcu_access_pointer(in_dev->ifa_list) && netif_carrier_ok(dev));
	rcu_read_unlock();
	return dead;
}

/* @hop has the path's flags and weight, and the @left bytes at @attr have its attributes. */
static void te_fib4_add_path(struct net *net, struct te_fib_change *change, struct rtnexthop hop,
			     const struct nlattr *attr, int left)
{
	struct te_fib_info *info = &change->info;
	struct te_fib_path *path = &info->paths[info->count];

	memset(path, 0, sizeof(*path));
	path->ifindex = hop.rtnh_ifindex;
	path->weight = hop.rtnh_hops + 1;
	for (; nla_ok(attr, left); attr = nla_next(attr, &left)) {
		switch (nla_type(attr)) {
		case RTA_OIF:
			path->ifindex = nla_get_u32(attr);
			break;
		case RTA_GATEWAY:
			path->via.family = AF_INET;
			path->via.ipv4 = nla_get_in_addr(attr);
			break;
		case RTA_VIA:
			path->via.family = AF_INET6;
			memcpy(&path->via.ipv6, ((const struct rtvia *)nla_data(attr))->rtvia_addr,
			       sizeof(path->via.ipv6));
			break;
		case RTA_ENCAP:
			te_fib4_note(info, attr, TEPLANE_UNMIRRORED_ENCAP);
			break;
		case RTA_FLOW:
			te_fib4_note(info, attr, TEPLANE_UNMIRRORED_REALM);
		}
	}
	info->rest = jhash_1word(hop.rtnh_flags & RTNH_F_ONLINK, info->rest);
	if (hop.rtnh_flags & RTNH_F_DEAD && te_fib4_is_dead(net, path->ifindex))
		__set_bit(info->count, change->dead);
	info->count++;
}

static void te_fib4_add_paths(struct net *net, struct te_fib_change *change,
			      const struct nlattr *multipath)
{
	const struct rtnexthop *hop = nla_data(multipath);
	struct te_fib_info *info = &change->info;
	int left = nla_len(multipath);

	for (; rtnh_ok(hop, left); hop = rtnh_next(hop, &left)) {
		if (info->count == TEPLANE_MAX_HOPS) {
			/* A part of its paths cannot tell when the kernel deletes the route. */
			info->rest = jhash(info->paths, info->count * sizeof(*info->paths),
					   info->rest);
			info->reason = TEPLANE_UNMIRRORED_TOO_MANY_HOPS;
			info->count = 0;
			return;
		}
		te_fib4_add_path(net, change, *hop, rtnh_attrs(hop), rtnh_attrlen(hop));
	}
}

/* An MTU that is locked at 0 stands for 576. */
static enum teplane_unmirrored te_fib4_metrics_reason(const struct nlattr *metrics)
{
	const struct nlattr *locks = nla_find_nested(metrics, RTAX_LOCK);

	if (nla_find_nested(metrics, RTAX_MTU) || (locks && nla_get_u32(locks) & BIT(RTAX_MTU)))
		return TEPLANE_UNMIRRORED_MTU;
	return TEPLANE_UNMIRRORED_NONE;
}

static enum te_fib_event te_fib4_event(const struct nlmsghdr *message)
{
	if (message->nlmsg_type == RTM_DELROUTE)
		return TE_FIB_DEL;
	if (message->nlmsg_flags & (NLM_F_APPEND | NLM_F_MULTI))
		return TE_FIB_APPEND;
	return message->nlmsg_flags & NLM_F_REPLACE ? TE_FIB_REPLACE : TE_FIB_PREPEND;
}

/* @change is zeroed, but for its prefix and what te_fib_admit() has set. */
void te_fib4_parse(struct net *net, const struct nlmsghdr *message, struct te_fib_change *change)
{
	const struct rtmsg *header = nlmsg_data(message);
	const struct nlattr *attr, *multipath = NULL;
	struct te_fib_info *info = &change->info;
	int left;

	change->event = te_fib4_event(message);
	change->tos = header->rtm_tos;
	change->reason = header->rtm_tos ? TEPLANE_UNMIRRORED_TOS :
					   te_fib_type_reason(header->rtm_type);
	info->rest = header->rtm_protocol << 8 | header->rtm_scope;
	info->host = header->rtm_scope == RT_SCOPE_HOST;
	if (info->local || info->claims)
		info->reason = TEPLANE_UNMIRRORED_LOCAL;

	nlmsg_for_each_attr(attr, message, sizeof(*header), left) {
		switch (nla_type(attr)) {
		case RTA_PRIORITY:
			change->metric = nla_get_u32(attr);
			break;
		case RTA_PREFSRC:
			info->source = nla_get_in_addr(attr);
			break;
		case RTA_NH_ID:
			info->nexthop = nla_get_u32(attr);
			break;
		case RTA_METRICS:
			te_fib4_note(info, attr, te_fib4_metrics_reason(attr));
			break;
		case RTA_MULTIPATH:
			multipath = attr;
		}
	}
	info->rest = jhash_1word(change->metric, info->rest);
	/* A route's type is reported as blackhole for as long as its nexthop object is one. */
	if (info->nexthop)
		return;
	info->rest = jhash_1word(header->rtm_type, info->rest);
	if (multipath)
		te_fib4_add_paths(net, change, multipath);
	else if (te_fib4_attr(message, RTA_OIF))
		te_fib4_add_path(net, change, (struct rtnexthop){ .rtnh_flags = header->rtm_flags },
				 nlmsg_attrdata(message, sizeof(*header)),
				 nlmsg_attrlen(message, sizeof(*header)));
}
