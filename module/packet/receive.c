// SPDX-License-Identifier: GPL-2.0
/* Sorts frames: the switch's, the stack's, and those to forward. */
#include <linux/if_vlan.h>

#include "alert.h"
#include "bridge/input.h"
#include "drop.h"
#include "forward.h"
#include "label/stack.h"
#include "lookup.h"
#include "multicast.h"
#include "receive.h"

/* The lookup is here, so that the stack's packets do not pay to enter the forwarding functions. */
static __always_inline rx_handler_result_t te_receive_routed(const struct te_port *port,
							     struct sk_buff *skb, bool ipv6)
{
	const struct te_route *route;

	if (unlikely(!te_lookup_quickly(port->te, skb, ipv6, &route)))
		return te_forward_fully(port, skb);
	if (!route)
		return RX_HANDLER_PASS;
	return ipv6 ? te_forward_ipv6(port, skb, route) : te_forward_ipv4(port, skb, route);
}

static noinline rx_handler_result_t te_receive_ipv4(const struct te_port *port, struct sk_buff *skb)
{
	return te_receive_routed(port, skb, false);
}

static noinline rx_handler_result_t te_receive_ipv6(const struct te_port *port, struct sk_buff *skb)
{
	return te_receive_routed(port, skb, true);
}

/* A stack under flow label 0 counts as a label, and is refused like an unknown one. */
static noinline rx_handler_result_t te_receive_core_fully(const struct te_port *port,
							  struct sk_buff *skb)
{
	if (!pskb_may_pull(skb, sizeof(struct ipv6hdr)))
		return RX_HANDLER_PASS;
	if (te_ipv6_label(skb) || te_stack_is_present(skb))
		return te_forward_labelled(port, skb);
	if (te_alert_is_present(skb) && skb->pkt_type == PACKET_HOST)
		return te_alert_deliver(port, skb);
	return te_receive_ipv6(port, skb);
}

static __always_inline rx_handler_result_t te_receive_core(const struct te_port *port,
							   struct sk_buff *skb)
{
	if (unlikely(skb_headlen(skb) < sizeof(struct ipv6hdr)))
		return te_receive_core_fully(port, skb);
	if (te_ipv6_label(skb))
		return te_forward_labelled(port, skb);
	if (unlikely(te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP))
		return te_receive_core_fully(port, skb);
	return te_receive_ipv6(port, skb);
}

/* A tag that is still there has no VLAN device. Only a priority tag is the port's own. */
static __always_inline bool te_is_of_vlan(const struct sk_buff *skb)
{
	return unlikely(skb_vlan_tag_present(skb)) && skb_vlan_tag_get_id(skb);
}

static __always_inline bool te_is_addressed_to_us(const struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_HOST && !te_is_of_vlan(skb);
}

static bool te_is_ip(const struct sk_buff *skb)
{
	return skb->protocol == htons(ETH_P_IP) || te_skb_is_ipv6(skb);
}

/* A frame to a group address is routed only if its packet is too (RFC 1812, 5.3.4). */
static bool te_is_addressed_to_group(struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_MULTICAST && !te_is_of_vlan(skb) && te_is_ip(skb) &&
	       pskb_may_pull(skb, te_header_len(te_skb_is_ipv6(skb))) && te_skb_is_wide_group(skb);
}

static noinline rx_handler_result_t te_receive_shared(const struct te_port *port,
						      struct sk_buff **pskb)
{
	*pskb = skb_share_check(*pskb, GFP_ATOMIC);
	if (*pskb)
		return te_receive(pskb);
	te_tallies_add(port->te->tallies, TEPLANE_DROP_NO_MEMORY, 1);
	return RX_HANDLER_CONSUMED;
}

static __always_inline rx_handler_result_t te_receive_packet(const struct te_port *port,
							     struct sk_buff *skb)
{
	if (skb->protocol == htons(ETH_P_IP))
		return te_receive_ipv4(port, skb);
	if (!te_skb_is_ipv6(skb))
		return RX_HANDLER_PASS;
	return te_port_is_core(port) ? te_receive_core(port, skb) : te_receive_ipv6(port, skb);
}

static noinline rx_handler_result_t te_receive_group(const struct te_port *port,
						     struct sk_buff *skb)
{
	return te_is_addressed_to_group(skb) ? te_receive_packet(port, skb) : RX_HANDLER_PASS;
}

static __always_inline rx_handler_result_t te_receive_ip(const struct te_port *port,
							 struct sk_buff *skb)
{
	if (!te_is_addressed_to_us(skb))
		return te_receive_group(port, skb);
	return te_receive_packet(port, skb);
}

rx_handler_result_t te_receive(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct te_port *port = rcu_dereference(skb->dev->rx_handler_data);

	if (unlikely(skb_shared(skb)))
		return te_receive_shared(port, pskb);

	/* A table that precedes the lookups goes here. */
	if (!READ_ONCE(port->routing))
		return te_bridge_receive(port, skb);
	return te_receive_ip(port, skb);
}

/* A frame that the switch has for the device. */
rx_handler_result_t te_receive_bridged(struct te_device *te, struct sk_buff *skb)
{
	return te_receive_ip(te->self, skb);
}

/* The frame itself is for the bridged ports. */
static void te_route_own_multicast(struct te_device *te, struct sk_buff *skb)
{
	struct sk_buff *copy;

	if (!READ_ONCE(te->routes.multicast) || !te_is_addressed_to_group(skb))
		return;
	copy = skb_clone(skb, GFP_ATOMIC | __GFP_NOWARN);
	if (!copy)
		te_tallies_add(te->tallies, TEPLANE_DROP_NO_MEMORY, 1);
	else if (te_route_own(te, copy))
		consume_skb(copy);
}

/* A frame that the stack, or a route to the device, has sent to it. Consumes @skb. */
void te_receive_own(struct te_device *te, struct sk_buff *skb)
{
	bool routed = skb->skb_iif;
	int verdict;

	if (!pskb_may_pull(skb, ETH_HLEN)) {
		te_drop_quietly(te, skb, TEPLANE_DROP_BAD_HEADER);
		return;
	}
	skb->pkt_type = PACKET_HOST;
	skb->protocol = eth_type_trans(skb, te->dev);
	skb_reset_network_header(skb);
	skb->skb_iif = te->dev->ifindex;
	if (skb->pkt_type != PACKET_HOST) {
		if (!routed)
			te_route_own_multicast(te, skb);
		te_bridge_send_own(te, skb);
		return;
	}
	if (!te_is_addressed_to_us(skb) || !te_is_ip(skb)) {
		consume_skb(skb);
		return;
	}

	verdict = te_route_own(te, skb);
	if (verdict)
		te_drop(te, skb, verdict == TE_NOT_OURS ? TEPLANE_DROP_NO_ROUTE : verdict);
}
