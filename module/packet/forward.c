// SPDX-License-Identifier: GPL-2.0
/* The packet path: entry, group, next hop, transmit. */
#include <linux/if_vlan.h>
#include <net/dst.h>

#include "drop.h"
#include "forward.h"
#include "group/select.h"
#include "lookup.h"
#include "neighbour/resolve.h"

/* Sheds what belonged to the way in. */
static __always_inline void te_skb_scrub(struct sk_buff *skb)
{
	skb_orphan(skb);
	skb_dst_drop(skb);
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	__vlan_hwaccel_clear_tag(skb);
}

static __always_inline int te_advance(const struct te_packet *pkt, const struct net_device *out)
{
	if (unlikely(skb_cow(pkt->skb, ETH_HLEN)))
		return TEPLANE_DROP_NO_MEMORY;
	if (!pkt->transit)
		return TE_OK;
	te_skb_scrub(pkt->skb);
	if (!pkt->ipv6)
		return te_ipv4_advance(pkt->skb, out);
	te_ipv6_header(pkt->skb)->hop_limit--;
	return TE_OK;
}

/* Consumes the buffer if it returns TE_OK. */
static __always_inline int te_output(const struct te_packet *pkt, struct te_path path,
				     struct te_amount amount)
{
	const struct net_device *out = path.gateway->port->dev;
	unsigned int mtu = pkt->ipv6 ? te_ipv6_mtu(out) : READ_ONCE(out->mtu);
	struct sk_buff *skb = pkt->skb;
	bool fits = te_skb_fits(skb, mtu);
	int verdict;

	if (unlikely(!fits) && (pkt->ipv6 || te_ipv4_header(skb)->frag_off & htons(IP_DF))) {
		te_skb_cb(skb)->icmp_info = mtu;
		return TEPLANE_DROP_TOO_BIG;
	}
	verdict = te_advance(pkt, out);
	if (unlikely(verdict))
		return verdict;

	te_traffic_add(path.hop->traffic, amount);
	if (unlikely(path.outer))
		te_traffic_add(path.outer->traffic, amount);
	if (likely(fits))
		te_resolve_transmit(path.gateway, skb, amount);
	else
		te_ipv4_fragment(path.gateway, skb, mtu);
	return TE_OK;
}

static __always_inline u8 te_hop_limit(const struct te_packet *pkt)
{
	return pkt->ipv6 ? te_ipv6_header(pkt->skb)->hop_limit : te_ipv4_header(pkt->skb)->ttl;
}

/* Consumes the buffer if it returns TE_OK. */
static __always_inline int te_route(const struct te_packet *pkt)
{
	const struct te_route *route = te_lookup(pkt);
	struct te_amount amount;
	struct te_path path;
	int verdict;

	if (!route)
		return TE_NOT_OURS;
	verdict = pkt->ipv6 ? te_ipv6_check(pkt->skb) : te_ipv4_check(pkt);
	amount = te_amount_of(pkt->skb);
	if (pkt->transit)
		te_traffic_add(pkt->in->rx, amount);
	if (unlikely(verdict))
		return verdict;

	if (unlikely(!route->group))
		return TEPLANE_DROP_BLACKHOLE;
	if (pkt->transit && unlikely(te_hop_limit(pkt) <= 1))
		return TEPLANE_DROP_HOP_LIMIT;
	path = te_group_select(route->group, pkt);
	if (unlikely(!path.gateway))
		return TEPLANE_DROP_NO_NEXT_HOP;
	return te_output(pkt, path, amount);
}

/* A tag that is still there has no VLAN device. Only a priority tag is the port's own. */
static __always_inline bool te_is_addressed_to_us(const struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_HOST &&
	       !(unlikely(skb_vlan_tag_present(skb)) && skb_vlan_tag_get_id(skb));
}

static __always_inline int te_receive_routed(const struct te_port *port, struct sk_buff *skb)
{
	struct te_packet pkt = { .skb = skb, .te = port->te, .in = port, .transit = true };

	if (!te_is_addressed_to_us(skb))
		return TE_NOT_OURS;
	if (skb->protocol == htons(ETH_P_IP))
		return te_route(&pkt);
	pkt.ipv6 = true;
	return te_skb_is_ipv6(skb) ? te_route(&pkt) : TE_NOT_OURS;
}

rx_handler_result_t te_receive(struct sk_buff **pskb)
{
	const struct te_port *port = rcu_dereference((*pskb)->dev->rx_handler_data);
	struct sk_buff *skb;
	int verdict;

	if (unlikely(!netif_running(port->te->dev)))
		return RX_HANDLER_PASS;
	skb = skb_share_check(*pskb, GFP_ATOMIC);
	if (unlikely(!skb)) {
		te_tallies_add(port->te->tallies, TEPLANE_DROP_NO_MEMORY, 1);
		return RX_HANDLER_CONSUMED;
	}
	*pskb = skb;

	/* A table that precedes the lookups goes here, and so does the choice by role. */
	verdict = te_receive_routed(port, skb);

	if (verdict == TE_NOT_OURS)
		return RX_HANDLER_PASS;
	if (unlikely(verdict))
		te_drop(port->te, skb, verdict);
	return RX_HANDLER_CONSUMED;
}

/* @skb starts at its network header, and is consumed if this returns TE_OK. */
noinline int te_route_own(struct te_device *te, struct sk_buff *skb)
{
	struct te_packet pkt = { .skb = skb, .te = te, .ipv6 = te_skb_is_ipv6(skb) };

	return te_route(&pkt);
}

/* A frame that the stack sent to the device. Consumes @skb. */
void te_forward_own(struct te_device *te, struct sk_buff *skb)
{
	int verdict;

	if (!pskb_may_pull(skb, ETH_HLEN)) {
		te_drop_quietly(te, skb, TEPLANE_DROP_BAD_HEADER);
		return;
	}
	skb->pkt_type = PACKET_HOST;
	skb->protocol = eth_type_trans(skb, te->dev);
	skb_reset_network_header(skb);
	skb->skb_iif = te->dev->ifindex;
	/* The rest, such as router solicitations, is for a link with nobody on it. */
	if (!te_is_addressed_to_us(skb) ||
	    (skb->protocol != htons(ETH_P_IP) && !te_skb_is_ipv6(skb))) {
		consume_skb(skb);
		return;
	}

	verdict = te_route_own(te, skb);
	if (verdict)
		te_drop(te, skb, verdict == TE_NOT_OURS ? TEPLANE_DROP_NO_ROUTE : verdict);
}
