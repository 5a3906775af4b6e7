/* SPDX-License-Identifier: GPL-2.0 */
/* The stages of a trip that count nothing and send nothing, which a trace goes through too. */
#ifndef _TE_PACKET_STAGE_H
#define _TE_PACKET_STAGE_H

#include "copy.h"
#include "label/apply.h"
#include "label/stack.h"
#include "lookup.h"

/* The deepest stack takes four, and then there is a route's. */
#define TE_MAX_LOOKUPS 8

static __always_inline int te_trip_operate(struct te_trip *trip)
{
	const struct te_gateway *gateway = trip->path.gateway;
	const struct net_device *out = gateway ? gateway->port->dev : trip->pkt.te->dev;
	const struct te_hop *hop = trip->path.hop;
	struct sk_buff *skb = trip->pkt.skb;
	int verdict = TE_OK;

	if (!te_path_leads_on(trip->path))
		return TEPLANE_DROP_NO_NEXT_HOP;
	for (; !verdict && trip->next_op < hop->op_count; trip->next_op++) {
		const struct te_op *op = &hop->ops[trip->next_op];

		if (skb_is_gso(skb) && te_op_needs_segments(op, skb))
			return te_trip_split(trip, te_trip_run);
		verdict = te_op_apply(op, &trip->pkt, out);
	}
	return verdict;
}

static inline int te_trip_select(struct te_trip *trip, const struct te_hopset *set)
{
	trip->path = te_hopset_select(set, &trip->pkt);
	trip->next_op = 0;
	return TE_OK;
}

/* The kernel may have another route for the packet, which is why a dead mirror gives way. */
static inline bool te_trip_gives_way(const struct te_trip *trip, const struct te_route *route)
{
	return !te_path_leads_on(trip->path) && te_route_is_mirrored(route);
}

/* Before the lookup of what the operations have uncovered. */
static inline int te_trip_turn(struct te_trip *trip)
{
	if (++trip->lookups > TE_MAX_LOOKUPS)
		return TEPLANE_DROP_LABEL_LOOP;
	/* A choice that has been made must not decide the next one too. */
	trip->pkt.salt += trip->path.hop->set->needs_hash || trip->path.outer;
	return TE_OK;
}

/* For a labelled packet that has just come in. @entry may be NULL. */
static inline int te_trip_admit(const struct te_packet *pkt, const struct te_label *entry)
{
	if (!entry)
		return te_label_verdict(pkt, NULL);
	return te_ipv6_check(pkt->skb) ?: te_stack_check(pkt->skb);
}

#endif
