/* SPDX-License-Identifier: GPL-2.0 */
/* The stage TE_BRIDGE: learns a frame's source, and looks its destination up. */
#ifndef _TE_BRIDGE_LOOKUP_H
#define _TE_BRIDGE_LOOKUP_H

#include "frame.h"
#include "learn.h"

int te_bridge_other(struct te_ctx *ctx);
int te_bridge_learn(struct te_port *in, const struct sk_buff *skb);
int te_bridge_miss(struct te_ctx *ctx);

static __always_inline int te_bridge_unicast(struct te_ctx *ctx)
{
	const u8 *header = skb_mac_header(ctx->pkt.skb);
	u16 vlan = te_frame_vlan(ctx->pkt.skb);
	struct bucket_table *table = te_stations_table(ctx->te);
	const struct te_port *in = ctx->in, *out;
	struct te_station *source, *destination;
	struct te_device *te = ctx->te;
	int reason;

	/* The two lookups come together, so that their cache misses overlap. */
	destination = te_station_find_in(te, table, te_key(vlan, header));
	source = te_station_find_in(te, table, te_key(vlan, header + ETH_ALEN));
	if (likely(source && READ_ONCE(source->port) == in)) {
		te_learn_use(te, source);
	} else if (!source || !te_link_is_switch(&in->bridged)) {
		reason = te_bridge_learn(ctx->in, ctx->pkt.skb);
		if (reason)
			return te_drop(reason);
	}

	out = te_station_port(destination);
	if (unlikely(!out || out == in))
		return TE_BRIDGE_MISS;
	te_learn_use(te, destination);
	return te_frame_forward(ctx, out);
}

/* te_receive() starts here for every port that is not routing. That includes the routed and core
 * ports of a device that is down.
 */
static __always_inline int te_bridge_lookup(struct te_ctx *ctx)
{
	const struct sk_buff *skb = ctx->pkt.skb;

	if (unlikely(!ctx->transit || ctx->admitted || !te_link_is_open(&ctx->in->bridged) ||
		     skb->mac_len != ETH_HLEN || is_multicast_ether_addr(eth_hdr(skb)->h_dest)))
		return TE_BRIDGE_OTHER;
	te_ctx_count(ctx, ctx->in->rx);
	return te_bridge_unicast(ctx);
}

#endif
