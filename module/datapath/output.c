// SPDX-License-Identifier: GPL-2.0
#include "output.h"
#include "wire/fragment.h"

/* No choice of a next hop uses this salt. If one did, the flows of that next hop would all fall in
 * the same few queues of its port.
 */
#define TE_SKB_HASH_SALT 0x100

/* Lets qdiscs, RPS, bonds and tunnels tell the flows of a label-switched path apart. */
void te_set_skb_hash(struct te_ctx *ctx)
{
	u32 hash = te_flow_hash(&ctx->pkt, te_ctx_seed(ctx, TE_SKB_HASH_SALT), TEPLANE_HASH_L4);

	__skb_set_sw_hash(ctx->pkt.skb, hash ?: 1, true);
	ctx->hashed = true;
}

/* A router on a label-switched path often has no route to the sender, so the ICMP error may have to
 * follow the packet (RFC 3032, 2.3.2).
 */
int te_output_refuse(struct te_ctx *ctx, enum teplane_drop reason)
{
	ctx->onward = ctx->edited || ctx->pkt.labelled;
	return te_drop(reason);
}

/* The rest of te_output(), for a buffer that is longer than the MTU. */
int te_output_large(struct te_ctx *ctx, unsigned int mtu)
{
	struct te_packet *pkt = &ctx->pkt;
	bool fits = pkt->gso && te_gso_fits(pkt->skb, mtu);
	int reason;

	te_skb_cb(pkt->skb)->icmp_info = mtu;
	if (!fits && !te_may_fragment(pkt))
		return te_output_refuse(ctx, TEPLANE_DROP_TOO_BIG);
	if (!fits && pkt->gso) {
		/* Each segment has to be made writable, and then comes back to be fragmented. */
		ctx->next_op = ctx->path.hop->op_count;
		return te_segment_for(TE_ACTIONS);
	}
	reason = te_output_rewrite(ctx, ctx->path.gateway->port);
	if (reason)
		return te_output_refuse(ctx, reason);
	return fits ? TE_RESOLVE : TE_FRAGMENT;
}
