// SPDX-License-Identifier: GPL-2.0
#include "output.h"
#include "wire/fragment.h"

/* The rest of te_output(), for a buffer that is longer than the MTU in its icmp_info. */
int te_output_oversize(struct te_ctx *ctx)
{
	struct te_packet *pkt = &ctx->pkt;
	bool fits = pkt->gso && te_gso_fits(pkt->skb, te_skb_cb(pkt->skb)->icmp_info);
	int reason;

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
	te_count_path(ctx);
	return fits ? TE_RESOLVE : TE_FRAGMENT;
}
