// SPDX-License-Identifier: GPL-2.0
#include <net/ip_fib.h>
#include <net/route.h>

#include "lookup.h"
#include "neighbour/gateway.h"
#include "reverse.h"

/* A label-switched path may return by any core port. */
static bool te_hop_leads_to(const struct te_hop *hop, const struct te_port *in)
{
	const struct te_gateway *gateway = READ_ONCE(hop->gateway);

	return (hop->op_count && te_port_is_core(in)) || (gateway && gateway->port == in);
}

static bool te_set_leads_to(const struct te_hopset *set, const struct te_port *in)
{
	const struct te_hop *hop, *inner;

	te_hopset_for_each(hop, set) {
		const struct te_group *group = READ_ONCE(hop->group);
		const struct te_hopset *nested = group ? te_group_hopset(group) : NULL;

		if (te_hop_leads_to(hop, in))
			return true;
		if (nested)
			te_hopset_for_each(inner, nested)
				if (te_hop_leads_to(inner, in))
					return true;
	}
	return false;
}

/* What fib_validate_source() does with rp_filter set. That is not exported. */
static bool te_kernel_has_reverse(const struct te_ctx *ctx, struct in_device *in_dev, bool loose)
{
	const struct te_fwd_set *set = ctx->set;
	const struct te_gateway *out = set ? READ_ONCE(te_fwd_hop(set, 0)->gateway) : NULL;
	struct net *net = dev_net(in_dev->dev);
	struct sk_buff *skb = ctx->pkt.skb;
	struct fib_result result;
	struct flow_keys keys;
	struct flowi4 flow = {
		.flowi4_iif = out ? out->port->dev->ifindex : LOOPBACK_IFINDEX,
		.flowi4_l3mdev = l3mdev_master_ifindex_rcu(in_dev->dev),
		.flowi4_mark = IN_DEV_SRC_VMARK(in_dev) ? skb->mark : 0,
		.flowi4_uid = sock_net_uid(net, NULL),
		.daddr = ip_hdr(skb)->saddr,
		.saddr = ip_hdr(skb)->daddr,
	};

	te_compat_flow_set_dscp(&flow, ip_hdr(skb));
	if (fib4_rules_early_flow_dissect(net, skb, &flow, &keys))
		swap(flow.fl4_sport, flow.fl4_dport);
	if (fib_lookup(net, &flow, &result, 0))
		return false;
	if (result.type == RTN_LOCAL ? !IN_DEV_ACCEPT_LOCAL(in_dev) : result.type != RTN_UNICAST)
		return false;
	return loose || fib_info_nh_uses_dev(result.fi, in_dev->dev);
}

/* True if the router could answer the sender: by any interface if @loose, and else by the port. */
bool te_has_reverse_path(const struct te_ctx *ctx, struct in_device *in_dev, bool loose)
{
	const struct te_mirrored *mirrored = te_mirrored_table(ctx->te, TE_IPV4);
	bool doubted = !mirrored || te_mirrored_doubts(mirrored);
	const struct te_fwd_set *set;
	struct te_route_key key;

	te_route_key_init(&key, &ctx->pkt);
	swap(key.src, key.dst);
	key.iif = 0;
	set = te_route_next_hops(ctx->te, &key);
	if (set && set->config->mirrored && (doubted || !READ_ONCE(set->config->alive)))
		set = NULL;
	/* The kernel holds an interface that has no address to the strict test. */
	loose = loose && rcu_access_pointer(in_dev->ifa_list);
	return (set && (loose || te_set_leads_to(set->config, ctx->in))) ||
	       te_kernel_has_reverse(ctx, in_dev, loose);
}
