/* SPDX-License-Identifier: GPL-2.0 */
/* Stations' frames. skb->data is just after the Ethernet header, and the VLAN tag is in the
 * sk_buff's metadata.
 */
#ifndef _TE_BRIDGE_FRAME_H
#define _TE_BRIDGE_FRAME_H

#include <teplane_wire.h>

#include "station.h"

bool te_frame_check_large(const struct te_port *out, struct sk_buff *skb);
int te_frame_forward_held(struct te_ctx *ctx, const struct te_port *out);

static inline u16 te_frame_vlan(const struct sk_buff *skb)
{
	if (!te_eth_has_vlan(skb))
		return 0;
	return skb_vlan_tag_get_id(skb) |
	       (skb->vlan_proto == htons(ETH_P_8021AD) ? TEPLANE_VLAN_SERVICE : 0);
}

static inline u64 te_frame_source(const struct sk_buff *skb)
{
	return te_key(te_frame_vlan(skb), skb_mac_header(skb) + ETH_ALEN);
}

/* The verdict on a frame that is to leave by @out. */
static __always_inline int te_frame_forward(struct te_ctx *ctx, const struct te_port *out)
{
	struct sk_buff *skb = ctx->pkt.skb;

	if (unlikely(out == ctx->te->self))
		return TE_DELIVER;
	if (unlikely(skb->len > READ_ONCE(out->dev->mtu) || skb->ip_summed == CHECKSUM_PARTIAL) &&
	    !te_frame_check_large(out, skb))
		return te_drop_silently(ctx, TEPLANE_DROP_TOO_BIG);
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	ctx->out = out;
	return TE_SEND;
}

#endif
