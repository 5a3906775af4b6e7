/* SPDX-License-Identifier: GPL-2.0 */
/* The last stage: out to a neighbour, once any label operations are done. */
#ifndef _TE_PACKET_OUTPUT_H
#define _TE_PACKET_OUTPUT_H

#include <linux/if_vlan.h>
#include <net/dst.h>

#include "drop.h"
#include "group/select.h"
#include "ipv4.h"
#include "label/stack.h"
#include "neighbour/resolve.h"

int te_output_large(struct te_packet pkt, struct te_path path, unsigned int mtu);

/* Sheds what belonged to the way in. */
static __always_inline void te_skb_scrub(struct sk_buff *skb)
{
	skb_orphan(skb);
	skb_dst_drop(skb);
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	__vlan_hwaccel_clear_tag(skb);
}

static __always_inline void te_path_count(struct te_path path, struct te_amount amount)
{
	te_traffic_add(path.hop->traffic, amount);
	if (unlikely(path.outer))
		te_traffic_add(path.outer->traffic, amount);
}

/* Makes the changes of this hop. Only a label of the domain leaves by a core port. */
static __always_inline int te_output_rewrite(const struct te_packet *pkt,
					     const struct te_port *port)
{
	struct sk_buff *skb = pkt->skb;
	int verdict;

	if (!pkt->writable) {
		if (te_skb_sums_before(skb, te_header_len(pkt->ipv6)))
			return TEPLANE_DROP_BAD_OFFLOAD;
		if (unlikely(skb_cow(skb, ETH_HLEN)))
			return TEPLANE_DROP_NO_MEMORY;
	}
	if (pkt->ipv6 && !pkt->labelled && te_port_is_core(port)) {
		verdict = te_stack_check_unlabelled(skb);
		if (unlikely(verdict))
			return verdict;
		te_ipv6_erase_label(skb);
	}
	if (pkt->transit) {
		verdict = te_advance(pkt, port->dev);
		if (unlikely(verdict))
			return verdict;
		te_skb_scrub(skb);
	}
	return TE_OK;
}

static __always_inline int te_output_prepare(const struct te_packet *pkt, struct te_path path,
					     struct te_amount amount)
{
	int verdict = te_output_rewrite(pkt, path.gateway->port);

	if (likely(!verdict))
		te_path_count(path, amount);
	return verdict;
}

static __always_inline unsigned int te_output_mtu(const struct te_packet *pkt,
						  const struct te_port *port)
{
	return pkt->ipv6 ? te_ipv6_mtu(port->dev) : READ_ONCE(port->dev->mtu);
}

static __always_inline int te_output_check(const struct te_packet *pkt, const struct te_port *port)
{
	if (pkt->labelled && unlikely(!te_port_is_core(port)))
		return TEPLANE_DROP_NOT_CORE;
	if (pkt->transit && unlikely(te_hop_limit(pkt) <= 1))
		return TEPLANE_DROP_HOP_LIMIT;
	return TE_OK;
}

/* Consumes the buffer if it returns TE_OK. */
static __always_inline int te_output(const struct te_packet *pkt, struct te_path path,
				     struct te_amount amount)
{
	unsigned int mtu = te_output_mtu(pkt, path.gateway->port);
	int verdict = te_output_check(pkt, path.gateway->port);

	if (unlikely(verdict))
		return verdict;
	if (unlikely(pkt->skb->len > mtu))
		return te_output_large(te_packet_copy(pkt), path, mtu);
	verdict = te_output_prepare(pkt, path, amount);
	if (likely(!verdict))
		te_resolve_transmit(path.gateway, pkt->skb, amount);
	return verdict;
}

/* For a packet that is or was on a label-switched path. Consumes the buffer, and returns TE_OK. */
static __always_inline int te_output_switched(const struct te_packet *pkt, struct te_path path,
					      struct te_amount amount)
{
	int verdict = te_output(pkt, path, amount);

	if (unlikely(verdict))
		te_drop_switched(pkt->te, pkt->skb, verdict, pkt->labelled, path.gateway);
	return TE_OK;
}

#endif
