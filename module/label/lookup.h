/* SPDX-License-Identifier: GPL-2.0 */
/* The stage TE_LABEL. */
#ifndef _TE_LABEL_LOOKUP_H
#define _TE_LABEL_LOOKUP_H

#include "port/context.h"
#include "table.h"
#include "wire/stack.h"

int te_label_unknown(struct te_ctx *ctx, u32 label);
int te_label_not_forwarded(struct te_ctx *ctx, u32 label, enum teplane_action action);

static __always_inline int te_label_lookup(struct te_ctx *ctx)
{
	struct te_packet *pkt = &ctx->pkt;
	u32 label = ntohl(te_ipv6_label(pkt->skb));
	struct te_label_result entry = te_labels_lookup(ctx->te->labels, label);

	if (unlikely(!entry.traffic))
		return te_label_unknown(ctx, label);
	if (likely(!ctx->admitted)) {
		int reason = te_ipv6_check(pkt) ?: te_stack_parse(pkt);

		te_ctx_count(ctx, ctx->in->rx);
		if (unlikely(reason))
			return te_drop(reason);
		if (unlikely(pkt->gso) && te_skb_is_fraglist(pkt->skb))
			return te_segment_for(TE_LABEL);
	}

	te_ctx_count(ctx, entry.traffic);
	if (unlikely(ctx->recorder))
		ctx->recorder->label(ctx, label);
	if (unlikely(!entry.set))
		return te_label_not_forwarded(ctx, label, entry.action);
	ctx->set = entry.set;
	return TE_SELECT;
}

#endif
