// SPDX-License-Identifier: GPL-2.0
/* The packet path: entry, group, next hop, transmit. */
#include "forward.h"
#include "label/quick.h"
#include "lookup.h"
#include "multicast.h"
#include "output.h"
#include "trip.h"

static __always_inline struct te_packet te_packet_from(const struct te_port *port,
						       struct sk_buff *skb, bool ipv6)
{
	return (struct te_packet){
		.skb = skb, .te = port->te, .in = port, .transit = true, .ipv6 = ipv6,
	};
}

/* Its arguments are those that fit in registers: a copy of a struct would stall the CPU. */
static noinline int te_restack(const struct te_port *port, struct sk_buff *skb,
			       struct te_gateway *gateway, const struct te_hop *hop, bool labelled,
			       unsigned int words)
{
	struct te_packet pkt = te_packet_from(port, skb, true);
	struct te_path path = { .gateway = gateway, .hop = hop };
	unsigned int done;

	pkt.labelled = labelled;
	pkt.writable = true;
	done = te_ops_apply_quickly(hop->ops, hop->op_count, &pkt, words);
	if (unlikely(done < hop->op_count))
		return te_trip(te_packet_copy(&pkt), path, done);
	return te_output_switched(&pkt, path, te_amount_of_one(skb));
}

/* For any operations on a packet that can be quick, and whose stack has @words if it is labelled.
 * This and the next two consume the buffer if they return TE_OK.
 */
static __always_inline int te_operate(const struct te_packet *pkt, struct te_path path,
				      unsigned int words)
{
	if (!pkt->transit || !path.gateway || path.outer || te_op_is_tunnels(path.hop->only_op))
		return te_trip(te_packet_copy(pkt), path, 0);
	return te_restack(pkt->in, pkt->skb, path.gateway, path.hop, pkt->labelled, words);
}

static __always_inline int te_route(struct te_packet *pkt, const struct te_route *route)
{
	const struct te_hopset *set;
	struct te_amount amount;
	struct te_path path;
	int verdict;

	verdict = pkt->ipv6 ? te_ipv6_check(pkt->skb) : te_ipv4_check(pkt);
	amount = te_amount_of(pkt->skb);
	if (pkt->transit)
		te_traffic_add(pkt->in->rx, amount);
	if (unlikely(verdict))
		return te_route_verdict(route, verdict);
	set = te_way_set(&route->way);
	if (unlikely(!set))
		return TEPLANE_DROP_BLACKHOLE;

	path = te_hopset_select(set, pkt);
	if (unlikely(!path.gateway))
		return te_trip(te_packet_copy(pkt), path, 0);
	if (!path.hop->op_count)
		return te_output(pkt, path, amount);
	if (!pkt->ipv6 || !te_op_can_be_quick(pkt->skb))
		return te_trip(te_packet_copy(pkt), path, 0);
	if (path.hop->only_op != TEPLANE_OP_PUSH && path.hop->only_op != TEPLANE_OP_PUSH_CLEAR)
		return te_operate(pkt, path, 0);
	if (!te_op_push_first(path.hop->only_label, path.hop->only_op == TEPLANE_OP_PUSH_CLEAR,
			      pkt->skb))
		return te_trip(te_packet_copy(pkt), path, 0);
	pkt->labelled = true;
	pkt->writable = true;
	return te_output_switched(pkt, path, te_amount_of_one(pkt->skb));
}

/* For a packet that no unicast route has claimed. */
static __always_inline int te_route_rest(const struct te_packet *pkt)
{
	if (skb_headlen(pkt->skb) < te_header_len(pkt->ipv6) ||
	    !te_is_multicast(pkt->skb, pkt->ipv6))
		return TE_NOT_OURS;
	return te_trip_multicast(te_packet_copy(pkt));
}

/* For a plain, writable packet, whose stack is @deep unless it is short or there is none. Does a
 * lone swap or pop, and hands on the rest.
 */
static __always_inline int te_switch(struct te_packet *pkt, bool deep)
{
	const struct te_label *entry = te_lookup_label(pkt);
	const struct te_hopset *set = likely(entry) ? te_way_set(&entry->way) : NULL;
	struct sk_buff *skb = pkt->skb;
	unsigned int words = deep ? te_stack_count_plain(skb) : 0;
	struct te_path path;

	if (unlikely(!set || words == TE_NOT_PLAIN))
		return te_trip_switch(te_packet_copy(pkt));
	te_traffic_add(pkt->in->rx, te_amount_of_one(skb));
	te_traffic_add(te_label_traffic(entry), te_amount_of_one(skb));

	path = te_hopset_select(set, pkt);
	if (likely(path.gateway) && path.hop->only_op == TEPLANE_OP_SWAP) {
		te_ipv6_set_label(skb, path.hop->only_label);
		return te_output_switched(pkt, path, te_amount_of_one(skb));
	}
	if (unlikely(!path.hop || path.hop->only_op != TEPLANE_OP_POP))
		return te_operate(pkt, path,
				  deep ? words : te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP);
	if (deep) {
		te_op_pop_quickly(pkt, &words);
	} else {
		te_op_pop_last(skb);
		pkt->labelled = false;
	}
	if (!path.gateway)
		return te_trip(te_packet_copy(pkt), path, 1);
	return te_output_switched(pkt, path, te_amount_of_one(skb));
}

static __always_inline rx_handler_result_t te_settle(const struct te_packet *pkt, int verdict)
{
	if (verdict == TE_NOT_OURS)
		return RX_HANDLER_PASS;
	if (unlikely(verdict))
		te_drop(pkt->te, pkt->skb, verdict);
	return RX_HANDLER_CONSUMED;
}

/* Each kind of packet has a function of its own, and so all of the registers. */
noinline rx_handler_result_t te_forward_ipv4(const struct te_port *port, struct sk_buff *skb,
					     const struct te_route *route)
{
	struct te_packet pkt = te_packet_from(port, skb, false);

	return te_settle(&pkt, te_route(&pkt, route));
}

noinline rx_handler_result_t te_forward_ipv6(const struct te_port *port, struct sk_buff *skb,
					     const struct te_route *route)
{
	struct te_packet pkt = te_packet_from(port, skb, true);

	return te_settle(&pkt, te_route(&pkt, route));
}

noinline rx_handler_result_t te_forward_fully(const struct te_port *port, struct sk_buff *skb)
{
	struct te_packet pkt = te_packet_from(port, skb, te_skb_is_ipv6(skb));
	const struct te_route *route = te_lookup_fully(pkt.te, skb);

	if (!route)
		return te_settle(&pkt, te_route_rest(&pkt));
	return pkt.ipv6 ? te_forward_ipv6(port, skb, route) : te_forward_ipv4(port, skb, route);
}

static noinline rx_handler_result_t te_forward_deep(const struct te_port *port, struct sk_buff *skb)
{
	struct te_packet pkt = te_packet_from(port, skb, true);

	pkt.labelled = true;
	pkt.writable = true;
	return te_settle(&pkt, te_switch(&pkt, true));
}

rx_handler_result_t te_forward_labelled(const struct te_port *port, struct sk_buff *skb)
{
	struct te_packet pkt = te_packet_from(port, skb, true);

	pkt.labelled = true;
	if (te_ipv6_is_plain(skb) && te_op_can_be_quick(skb)) {
		if (te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP && !te_stack_is_short(skb))
			return te_forward_deep(port, skb);
		pkt.writable = true;
		return te_settle(&pkt, te_switch(&pkt, false));
	}
	if (te_ipv6_is_for_link(ipv6_hdr(skb)))
		return te_forward_fully(port, skb);
	return te_settle(&pkt, te_trip_switch(te_packet_copy(&pkt)));
}

int te_route_own(struct te_device *te, struct sk_buff *skb)
{
	struct te_packet pkt = { .skb = skb, .te = te, .ipv6 = te_skb_is_ipv6(skb) };
	const struct te_route *route = te_lookup(&pkt);

	if (!route && skb->skb_iif)
		route = te_lookup_unmirrored(te, skb);
	return route ? te_route(&pkt, route) : te_route_rest(&pkt);
}
