// SPDX-License-Identifier: GPL-2.0
#include "budget.h"
#include "copy.h"
#include "group/replicate.h"
#include "multicast.h"
#include "output.h"

/* A super-packet may have thousands of tiny segments. They share the copies of this many. */
#define TE_FULL_SEGMENTS 64U

/* The receive handler has only one buffer to pass on, so the rest go by the backlog. */
static void te_trip_deliver(const struct te_trip *trip)
{
	struct sk_buff *skb = trip->pkt.skb;

	/* If we saw it on its port again, its sender's label would be taken for ours. Only
	 * multicast has to come by that port, where the group was joined.
	 */
	if (te_skb_is_multicast(skb))
		skb->pkt_type = PACKET_LOOPBACK;
	else
		skb->dev = trip->pkt.te->dev;
	netif_rx(skb);
}

/* Consumes @skb, which takes the place of the trip's own. */
static noinline void te_trip_resume(const struct te_trip *from, struct sk_buff *skb,
				    te_trip_stage_t *stage)
{
	struct te_trip trip = *from;

	trip.pkt.skb = skb;
	if (stage(&trip) == TE_NOT_OURS)
		te_trip_deliver(&trip);
}

static void te_trip_resume_copy(const struct te_trip *trip, te_trip_stage_t *stage)
{
	struct sk_buff *copy = skb_clone(trip->pkt.skb, GFP_ATOMIC | __GFP_NOWARN);

	if (copy)
		te_trip_resume(trip, copy, stage);
	else
		te_tallies_add(trip->pkt.te->tallies, TEPLANE_DROP_NO_MEMORY, 1);
}

/* Each segment goes on from @stage. Segments need no splitting, so this recurses once. */
int te_trip_split(const struct te_trip *from, te_trip_stage_t *stage)
{
	struct sk_buff *skb = from->pkt.skb, *segments, *next;
	struct te_trip trip = *from;

	/* Data in a device's memory would be copied as zeros, with checksums to match. */
	if (!skb_frags_readable(skb))
		return TEPLANE_DROP_BAD_OFFLOAD;
	if (skb_cow(skb, ETH_HLEN))
		return TEPLANE_DROP_NO_MEMORY;
	__skb_push(skb, ETH_HLEN);
	segments = skb_gso_segment(skb, 0);
	if (IS_ERR_OR_NULL(segments))
		return TEPLANE_DROP_BAD_OFFLOAD;
	consume_skb(skb);
	skb_list_walk_safe(segments, skb, next)
		trip.segments++;
	skb_list_walk_safe(segments, skb, next) {
		skb_mark_not_on_list(skb);
		skb_gso_reset(skb);
		__skb_pull(skb, ETH_HLEN);
		te_trip_resume(&trip, skb, stage);
	}
	return TE_TAKEN;
}

static int te_trip_leave(struct te_trip *trip)
{
	return te_trip_end(trip, TE_NOT_OURS);
}

void te_trip_keep(const struct te_trip *trip)
{
	if (trip->pkt.transit && te_multicast_is_joined(trip->pkt.in->dev, trip->pkt.skb))
		te_trip_resume_copy(trip, te_trip_leave);
}

/* Points @trip at the next of @branches that leads somewhere new. A packet at the end of its hop
 * limit takes one branch with a neighbour, and so expires once.
 */
bool te_trip_take_branch(struct te_trip *trip, struct te_branches *branches)
{
	const struct te_hop *hop;

	while ((hop = te_branches_next(branches))) {
		trip->path = te_path_by(hop, &trip->pkt);
		if (!trip->path.gateway)
			return true;
		if (!trip->expired && !te_multicast_is_echo(trip->path.gateway, trip->pkt.skb)) {
			trip->expired = trip->pkt.transit && te_hop_limit(&trip->pkt) <= 1;
			return true;
		}
	}
	return false;
}

static int te_trip_branch_out(const struct te_trip *from)
{
	struct sk_buff *skb = from->pkt.skb;
	struct te_trip trip = *from;
	struct te_branches branches;
	bool sent = false;

	if (from->path.outer)
		te_traffic_add(from->path.outer->traffic, te_amount_of_one(skb));
	te_branches_init(&branches, from->path.hop->set);
	for (; te_trip_take_branch(&trip, &branches); sent = true) {
		if (!te_budget_take_copy())
			return TEPLANE_DROP_TOO_MANY_COPIES;
		if (branches.next == branches.end) {
			te_trip_resume(&trip, skb, te_trip_run);
			return TE_TAKEN;
		}
		te_trip_resume_copy(&trip, te_trip_run);
	}
	if (!sent && !trip.expired)
		return TEPLANE_DROP_NO_NEXT_HOP;
	consume_skb(skb);
	return TE_TAKEN;
}

/* A fork can lead to a lookup and so to another, which is why all the copies of one packet come
 * out of one budget. A super-packet is split first, as each segment is due its own.
 */
int te_trip_fork(const struct te_trip *from)
{
	unsigned int segments = max(from->segments, TE_FULL_SEGMENTS);
	int verdict;

	if (skb_is_gso(from->pkt.skb))
		return te_trip_split(from, te_trip_run);
	if (!te_budget_enter_fork(TEPLANE_MAX_COPIES * TE_FULL_SEGMENTS / segments))
		return TEPLANE_DROP_TOO_MANY_COPIES;
	verdict = te_trip_branch_out(from);
	te_budget_leave_fork();
	return verdict;
}
