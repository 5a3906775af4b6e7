// SPDX-License-Identifier: GPL-2.0
#include <net/addrconf.h>
#include <net/ip6_route.h>

#include "classify.h"
#include "wire/multicast.h"
#include "wire/stack.h"

/* A frame to a group address is routed only if its packet is multicast too (RFC 1812, 5.3.4). */
bool te_is_addressed_to_group(const struct sk_buff *skb)
{
	bool ipv6 = te_skb_is_ipv6(skb);
	struct ipv6hdr buffer __uninitialized;
	const void *header;

	if (skb->pkt_type != PACKET_MULTICAST || te_eth_has_vlan(skb) || !te_skb_is_ip(skb))
		return false;
	header = skb_header_pointer(skb, 0, te_header_len(ipv6), &buffer);
	return header && te_header_has_routable_group(header, ipv6);
}

/* For a frame that is not addressed to the port. Returns true if it may have a route even so. */
bool te_classify_other(struct sk_buff *skb)
{
	if (skb->pkt_type != PACKET_USER && skb->pkt_type != PACKET_KERNEL)
		return te_is_addressed_to_group(skb);
	/* This undoes te_skb_set_passed(). */
	skb->pkt_type = skb->pkt_type == PACKET_USER ? PACKET_MULTICAST : PACKET_HOST;
	return false;
}

/* The kernel's local route for the link-local address of @dev, or NULL. */
static struct dst_entry *te_alert_route(const struct net_device *dev, const struct sk_buff *skb)
{
	static const struct in6_addr neighbour = { .s6_addr = { 0xfe, 0x80, [15] = 1 } };
	struct net *net = dev_net(dev);
	struct in6_addr own;
	struct rt6_info *rt;

	if (ipv6_dev_get_saddr(net, dev, &neighbour, 0, &own))
		return NULL;
	rt = rt6_lookup(net, &own, NULL, dev->ifindex, skb, true);
	if (!rt)
		return NULL;
	if (rt->rt6i_flags & RTF_LOCAL && rt->rt6i_idev && rt->rt6i_idev->dev == dev)
		return &rt->dst;
	ip6_rt_put(rt);
	return NULL;
}

/* RSVP's Path messages are addressed to the far end, and are meant for every router on the path.
 * The kernel heeds a Router Alert only if it forwards and has a route. With a local route attached
 * it looks none up, and its raw sockets get the message as it was addressed.
 */
static int te_alert_deliver(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;
	struct dst_entry *dst = te_alert_route(ctx->in->dev, skb);

	if (!dst)
		return te_drop_silently(ctx, TEPLANE_DROP_NO_ROUTE);
	skb_dst_drop(skb);
	skb_dst_set(skb, dst);
	return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);
}

int te_classify_core(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;

	if (!pskb_may_pull(skb, sizeof(struct ipv6hdr)) || !te_port_is_domain_input(ctx->in, skb))
		return TE_ROUTE;
	/* A stack under flow label 0 is refused like an unknown label. */
	if (te_ipv6_label(skb) || te_stack_is_present(skb)) {
		/* Link-local traffic is never label-switched. */
		ctx->pkt.labelled = !te_ipv6_is_link_scoped(te_ipv6_header(skb));
		return ctx->pkt.labelled ? TE_LABEL : TE_ROUTE;
	}
	if (te_ipv6_has_rsvp_alert(skb) && skb->pkt_type == PACKET_HOST)
		return te_alert_deliver(ctx);
	return TE_ROUTE;
}
