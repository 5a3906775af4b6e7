// SPDX-License-Identifier: GPL-2.0
#include "frame.h"

/* The slow path of te_frame_forward(), for a frame that is longer than the MTU or needs checksum
 * offload. Returns false if the frame is too long for @out.
 */
bool te_frame_check_large(const struct te_port *out, struct sk_buff *skb)
{
	bool fits;
	int depth;

	__skb_push(skb, ETH_HLEN);
	fits = is_skb_forwardable(out->dev, skb);
	/* A driver that is to compute the checksum needs the IP header, past any inner tags. */
	if (skb->ip_summed == CHECKSUM_PARTIAL && eth_type_vlan(skb->protocol) &&
	    __vlan_get_protocol(skb, skb->protocol, &depth) && depth <= skb_headlen(skb))
		skb_set_network_header(skb, depth);
	__skb_pull(skb, ETH_HLEN);
	return fits;
}

/* A frame that has waited for a repair may go back to the switch that it came from, but not back
 * to a host.
 */
int te_frame_forward_held(struct te_ctx *ctx, const struct te_port *out)
{
	if (te_link_is_host(&out->bridged) && ctx->pkt.skb->skb_iif == out->dev->ifindex)
		return te_drop(TEPLANE_DROP_SAME_PORT);
	return te_frame_forward(ctx, out);
}
