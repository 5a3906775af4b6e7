/* SPDX-License-Identifier: GPL-2.0 */
/* The stages TE_ACTIONS and TE_RECIRCULATE: a next hop's label operations. */
#ifndef _TE_DATAPATH_ACTIONS_H
#define _TE_DATAPATH_ACTIONS_H

#include "error.h"
#include "output.h"
#include "wire/edit.h"

int te_actions_push_gpt(struct te_ctx *ctx, unsigned int index);
int te_recirculate(struct te_ctx *ctx);

/* The kernel's flow dissector takes a flow label for the flow, so to it all flows of a path look
 * alike. A packet that enters one is given a hash first, unless it has one that covers its ports.
 */
static inline void te_actions_enter_path(struct te_ctx *ctx)
{
	if (ctx->pkt.skb->l4_hash)
		ctx->hashed = true;
	else
		te_set_skb_hash(ctx);
}

/* Returns TE_OK, a drop reason, or one of the two values for an onward error. */
static __always_inline int te_actions_apply(struct te_ctx *ctx, union te_fwd_op op,
					    unsigned int index)
{
	struct te_packet *pkt = &ctx->pkt;

	if (op.kind == TEPLANE_OP_SWAP)
		return te_edit_swap(pkt, te_fwd_op_label(op));
	if (op.kind == TEPLANE_OP_POP)
		return te_edit_pop(pkt);
	if (op.kind == TEPLANE_OP_DECAP)
		return te_edit_decap(pkt);

	if (!pkt->labelled)
		te_actions_enter_path(ctx);
	if (op.kind == TEPLANE_OP_PUSH_GPT)
		return te_actions_push_gpt(ctx, index);
	return te_edit_push(pkt, te_fwd_op_label(op), op.kind == TEPLANE_OP_PUSH_CLEAR);
}

/* Leaves the packet writable, even if there are no operations. */
static __always_inline int te_actions_run(struct te_ctx *ctx)
{
	const struct te_fwd_hop *hop = ctx->path.hop;
	int result = te_packet_make_writable(&ctx->pkt);
	unsigned int i;

	if (unlikely(result))
		return te_drop(result);
	for (i = ctx->next_op; i < hop->op_count; i++) {
		union te_fwd_op op = hop->ops[i];

		ctx->edited = true;
		if (unlikely(ctx->pkt.gso) && te_edit_needs_segments(op.kind, ctx->pkt.skb)) {
			ctx->next_op = i;
			return te_segment_for(TE_ACTIONS);
		}
		result = te_actions_apply(ctx, op, i);
		if (unlikely(result)) {
			ctx->next_op = i + 1;
			if (result == TE_ERROR_POPPED)
				return te_error_popped(ctx);
			return result == TE_ERROR_AT_TAIL ? te_error_at_tail(ctx) : te_drop(result);
		}
	}
	return likely(ctx->path.gateway) ? TE_OUTPUT : TE_RECIRCULATE;
}

#endif
