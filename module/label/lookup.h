/* SPDX-License-Identifier: GPL-2.0 */
/* The stage TE_LABEL. */
#ifndef _TE_LABEL_LOOKUP_H
#define _TE_LABEL_LOOKUP_H

#include "port/context.h"
#include "table.h"
#include "wire/stack.h"

int te_label_other(struct te_ctx *ctx);

/* Leaves the packet untouched unless it returns TE_SELECT. */
static __always_inline int te_label_lookup(struct te_ctx *ctx)
{
	struct te_packet *pkt = &ctx->pkt;
	u32 label = ntohl(te_ipv6_label(pkt->skb));
	const struct te_label_block *block = te_labels_block(ctx->te->labels, label);

	if (unlikely(!block))
		return TE_LABEL_OTHER;
	ctx->set = te_label_set(block, label);
	if (unlikely(!ctx->set || ctx->recorder))
		return TE_LABEL_OTHER;
	if (likely(!ctx->admitted)) {
		if (unlikely(!te_ipv6_is_plain(pkt) || !te_stack_parse_plain(pkt)))
			return TE_LABEL_OTHER;
		te_ctx_count(ctx, ctx->in->rx);
	}
	te_ctx_count(ctx, te_label_traffic(block, label));
	return TE_SELECT;
}

#endif
