// SPDX-License-Identifier: GPL-2.0
/* Sends an error by our routes, else by the kernel's. icmp_send() would know only the kernel's
 * routes, and a teplane router often has none of those to the sender.
 */
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "icmp.h"
#include "port/context.h"

static struct dst_entry *te_icmp4_kernel_route(const struct sk_buff *error,
					       const struct net_device *in)
{
	const struct iphdr *iph = ip_hdr(error);
	struct flowi4 flow = {
		.daddr = iph->daddr,
		.saddr = iph->saddr,
		.flowi4_l3mdev = l3mdev_master_ifindex_rcu(in),
		.flowi4_flags = FLOWI_FLAG_ANYSRC,
		.flowi4_proto = IPPROTO_ICMP,
	};
	struct rtable *rt = ip_route_output_key(dev_net(in), &flow);

	if (IS_ERR(rt))
		return NULL;
	if (rt->rt_flags & (RTCF_BROADCAST | RTCF_MULTICAST)) {
		ip_rt_put(rt);
		return NULL;
	}
	return &rt->dst;
}

static struct dst_entry *te_icmp6_kernel_route(const struct sk_buff *error,
					       const struct net_device *in)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(error);
	struct flowi6 flow = {
		.daddr = ip6h->daddr,
		.saddr = ip6h->saddr,
		.flowi6_proto = IPPROTO_ICMPV6,
		.flowi6_l3mdev = l3mdev_master_ifindex_rcu(in),
		.flowi6_oif = ipv6_addr_type(&ip6h->daddr) & IPV6_ADDR_LINKLOCAL ? in->ifindex : 0,
	};
	struct dst_entry *dst = ip6_dst_lookup_flow(dev_net(in), NULL, &flow, NULL);

	return IS_ERR(dst) ? NULL : dst;
}

static struct dst_entry *te_icmp_kernel_route(const struct sk_buff *error,
					      const struct net_device *in)
{
	return te_skb_is_ipv6(error) ? te_icmp6_kernel_route(error, in) :
				       te_icmp4_kernel_route(error, in);
}

/* In the output hook, NAT asks the kernel for a route, and drops the error if there is none. */
static void te_icmp_prepare_filter(struct te_ctx *ctx, const struct te_error *error)
{
	struct dst_entry *dst = te_icmp_kernel_route(ctx->pkt.skb, error->in);

	nf_ct_attach(ctx->pkt.skb, error->filtered);
	ctx->filter = TE_FILTER_PREROUTED;
	ctx->skips_output = !dst;
	dst_release(dst);
}

/* Consumes @skb, which comes from te_icmp_copy(). Returns false if there is no route for it. */
bool te_icmp_route(struct te_device *te, struct sk_buff *skb, const struct te_error *error)
{
	const struct net_device *in = error->in;
	bool ipv6 = te_skb_is_ipv6(skb);
	struct dst_entry *dst = NULL;
	struct te_ctx ctx;

	skb_set_transport_header(skb, te_header_len(ipv6));
	te_ctx_init(&ctx, te->self, skb, false);
	ctx.tentative = true;
	if (error->filtered)
		te_icmp_prepare_filter(&ctx, error);
	if (te_resume(&ctx, TE_ROUTE) != RX_HANDLER_PASS)
		return true;
	if (ctx.verdict != te_drop(TEPLANE_DROP_BLACKHOLE))
		dst = te_icmp_kernel_route(skb, in);
	if (!dst) {
		kfree_skb(skb);
		return false;
	}
	skb_dst_set(skb, dst);
	if (ipv6)
		ip6_local_out(dev_net(in), NULL, skb);
	else
		ip_local_out(dev_net(in), NULL, skb);
	return true;
}
