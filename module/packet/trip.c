// SPDX-License-Identifier: GPL-2.0
#include "multicast.h"
#include "output.h"
#include "stage.h"

static int te_trip_take_label(struct te_trip *trip, const struct te_label *entry)
{
	const struct te_hopset *set = entry ? te_way_set(&entry->way) : NULL;

	if (entry)
		te_traffic_add(te_label_traffic(entry), te_amount_of(trip->pkt.skb));
	return set ? te_trip_select(trip, set) : te_label_verdict(&trip->pkt, entry);
}

static int te_trip_take_route(struct te_trip *trip, const struct te_route *route)
{
	const struct te_hopset *set = te_way_set(&route->way);

	if (te_is_multicast(trip->pkt.skb, trip->pkt.ipv6))
		te_trip_keep(trip);
	if (!set)
		return TEPLANE_DROP_BLACKHOLE;
	te_trip_select(trip, set);
	return te_trip_gives_way(trip, route) ? TE_NOT_OURS : TE_OK;
}

/* A label of the domain is looked up by label, and anything else by destination. */
static int te_trip_look_up(struct te_trip *trip)
{
	struct te_packet *pkt = &trip->pkt;
	const struct te_route *route;

	if (pkt->labelled)
		return te_trip_take_label(trip, te_lookup_label(pkt));
	route = te_lookup(pkt) ?: te_lookup_multicast(pkt->te, pkt->skb);
	return route ? te_trip_take_route(trip, route) : TE_NOT_OURS;
}

/* Makes it look as if the packet had arrived as it is now. */
static int te_trip_hand_over(struct te_trip *trip)
{
	struct sk_buff *skb = trip->pkt.skb;

	if (!trip->pkt.transit)
		return TEPLANE_DROP_NO_ROUTE;
	if (skb_cow(skb, ETH_HLEN))
		return TEPLANE_DROP_NO_MEMORY;
	trip->eth.h_proto = skb->protocol;
	skb_set_mac_header(skb, -ETH_HLEN);
	skb_reset_mac_len(skb);
	*eth_hdr(skb) = trip->eth;
	skb_dst_drop(skb);
	return TE_NOT_OURS;
}

int te_trip_end(struct te_trip *trip, int verdict)
{
	if (verdict == TE_NOT_OURS)
		verdict = te_trip_hand_over(trip);
	if (verdict > TE_OK)
		te_drop_switched(trip->pkt.te, trip->pkt.skb, verdict, trip->pkt.labelled, NULL);
	return verdict == TE_NOT_OURS ? TE_NOT_OURS : TE_OK;
}

int te_trip_run(struct te_trip *trip)
{
	struct te_packet *pkt = &trip->pkt;
	int verdict;

	while (!(verdict = te_trip_operate(trip))) {
		if (trip->path.gateway)
			return te_output_switched(pkt, trip->path, te_amount_of(pkt->skb));
		if (trip->path.hop->fork)
			return te_trip_end(trip, te_trip_fork(trip));
		te_path_count(trip->path, te_amount_of(pkt->skb));
		verdict = te_trip_turn(trip) ?: te_trip_look_up(trip);
		if (verdict)
			break;
	}
	return te_trip_end(trip, verdict);
}

static void te_trip_begin(struct te_trip *trip)
{
	/* A quick pop leaves the Ethernet header where it was. */
	if (trip->pkt.transit && !trip->path.gateway)
		trip->eth = *eth_hdr(trip->pkt.skb);
	/* A sum over the whole packet is not worth keeping up to date. */
	skb_forward_csum(trip->pkt.skb);
}

/* The route is looked up again, which spares every other packet from keeping it in a register. */
static noinline int te_trip_dead_end(const struct te_trip *trip)
{
	const struct te_route *route = te_lookup(&trip->pkt);

	return route && te_trip_gives_way(trip, route) ? TE_NOT_OURS : TEPLANE_DROP_NO_NEXT_HOP;
}

int te_trip(struct te_packet pkt, struct te_path path, unsigned int first)
{
	struct te_trip trip = { .pkt = pkt, .path = path, .next_op = first };

	/* One of our own errors may still find a way by the kernel's routes. */
	if (!pkt.labelled && !te_path_leads_on(path))
		return te_trip_dead_end(&trip);
	te_trip_begin(&trip);
	return te_trip_run(&trip);
}

static int te_trip_run_label(struct te_trip *trip)
{
	int verdict = te_trip_take_label(trip, te_lookup_label(&trip->pkt));

	return verdict ? te_trip_end(trip, verdict) : te_trip_run(trip);
}

int te_trip_switch(struct te_packet pkt)
{
	const struct te_label *entry = te_lookup_label(&pkt);
	struct te_trip trip = { .pkt = pkt };
	struct sk_buff *skb = pkt.skb;
	int verdict;

	verdict = te_trip_admit(&trip.pkt, entry);
	if (verdict == TE_NOT_OURS)
		return verdict;
	te_traffic_add(pkt.in->rx, te_amount_of(skb));
	te_trip_begin(&trip);
	if (!verdict && te_skb_is_list(skb))
		verdict = te_trip_split(&trip, te_trip_run_label);
	return verdict ? te_trip_end(&trip, verdict) : te_trip_run_label(&trip);
}

static int te_trip_run_route(struct te_trip *trip)
{
	int verdict = te_trip_take_route(trip, trip->route);

	return verdict ? te_trip_end(trip, verdict) : te_trip_run(trip);
}

int te_trip_multicast(struct te_packet pkt)
{
	struct te_trip trip = { .pkt = pkt, .route = te_lookup_multicast(pkt.te, pkt.skb) };
	struct sk_buff *skb = pkt.skb;
	int verdict;

	if (!trip.route)
		return TE_NOT_OURS;
	verdict = pkt.ipv6 ? te_ipv6_check(skb) : te_ipv4_check(&pkt);
	if (pkt.transit)
		te_traffic_add(pkt.in->rx, te_amount_of(skb));
	te_trip_begin(&trip);
	/* A stream is one flow, so GRO merges much of it, but it is shared packet by packet. */
	if (!verdict && skb_is_gso(skb))
		verdict = te_trip_split(&trip, te_trip_run_route);
	return verdict ? te_trip_end(&trip, verdict) : te_trip_run_route(&trip);
}
