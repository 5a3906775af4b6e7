// SPDX-License-Identifier: GPL-2.0
#include "control.h"
#include "lookup.h"
#include "relay.h"
#include "repair.h"
#include "unknown.h"

/* Handles a frame whose destination has no usable port, or is on the port that the frame came in
 * by. Returns a stage or a verdict.
 */
int te_bridge_miss(struct te_ctx *ctx)
{
	u64 key = te_key(te_frame_vlan(ctx->pkt.skb), skb_mac_header(ctx->pkt.skb));
	struct te_device *te = ctx->te;
	struct te_station *station;
	struct te_port *in = ctx->in;

	if (te_key_is_own(te, key))
		return in == te->self ? te_drop(TEPLANE_DROP_SAME_PORT) : TE_DELIVER;
	if (is_zero_ether_addr(eth_hdr(ctx->pkt.skb)->h_dest))
		return te_drop(TEPLANE_DROP_MARTIAN);
	station = te_station_find(te, key);
	if (te_station_port(station) == in) {
		if (!te_link_is_switch(&in->bridged))
			return te_drop(TEPLANE_DROP_SAME_PORT);
		/* Just after a Path Reply, a frame that was in flight may have to go back. At any
		 * other time, two switches' paths lead to each other and need a repair.
		 */
		if (te_station_is_repaired(te, station))
			te_learn_use(te, station);
		else
			te_station_lose_port(station, in);
	}
	return READ_ONCE(te->bridge->peers) ? te_repair_hold(ctx, key) :
					      te_unknown_flood_locally(ctx);
}

/* Returns a drop reason. */
int te_bridge_learn(struct te_port *in, const struct sk_buff *skb)
{
	if (!is_valid_ether_addr(eth_hdr(skb)->h_source))
		return TEPLANE_DROP_MARTIAN;
	return te_learn_unicast(in, te_frame_source(skb));
}

/* Switches a frame that has been counted, and whose link is open. */
static int te_bridge_frame(struct te_ctx *ctx)
{
	const struct ethhdr *eth = eth_hdr(ctx->pkt.skb);

	if (!is_multicast_ether_addr(eth->h_dest))
		return te_bridge_unicast(ctx);
	if (!is_valid_ether_addr(eth->h_source))
		return te_drop(TEPLANE_DROP_MARTIAN);
	return te_unknown_is_mark(eth->h_dest) ? te_unknown_receive(ctx) :
						 te_learn_and_flood(ctx, true);
}

/* The slow path of te_bridge_lookup(): everything but unicast that has just come in on an open
 * link.
 */
int te_bridge_other(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;
	const u8 *dest = eth_hdr(skb)->h_dest;
	struct te_port *in = ctx->in;
	int reason;

	if (!ctx->transit) {
		if (!READ_ONCE(in->up) || is_link_local_ether_addr(dest) ||
		    ether_addr_equal(dest, te_control_group))
			return TE_CONSUME;
		return te_bridge_frame(ctx);
	}

	if (!te_port_is_bridged(in) || !netif_running(ctx->te->dev))
		return te_pass(TEPLANE_CAUSE_DEVICE_DOWN);
	if (skb->pkt_type == PACKET_LOOPBACK)
		return te_pass(TEPLANE_CAUSE_JOINED);
	if (skb->mac_len != ETH_HLEN)
		return te_drop(TEPLANE_DROP_BAD_HEADER);
	if (is_link_local_ether_addr(dest))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	if (ether_addr_equal(dest, te_control_group)) {
		reason = te_control_receive(in, skb);
		return reason ? te_drop(reason) : TE_CONSUME;
	}
	if (!ctx->admitted)
		te_ctx_count(ctx, in->rx);
	return te_link_is_open(&in->bridged) ? te_bridge_frame(ctx) : te_drop(TEPLANE_DROP_BLOCKED);
}
