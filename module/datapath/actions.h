/* SPDX-License-Identifier: GPL-2.0 */
/* The stages TE_ACTIONS and TE_RECIRCULATE: a next hop's label operations. */
#ifndef _TE_DATAPATH_ACTIONS_H
#define _TE_DATAPATH_ACTIONS_H

#include "output.h"
#include "wire/edit.h"

int te_actions_tunnel(struct te_ctx *ctx);
int te_recirculate(struct te_ctx *ctx);

/* The kernel's flow dissector takes a flow label for the flow, so to it all flows of a path look
 * alike. A packet that enters one is given a hash first, unless it has one that covers its ports.
 */
static __always_inline void te_actions_enter_path(struct te_ctx *ctx)
{
	if (ctx->pkt.labelled)
		return;
	if (ctx->pkt.skb->l4_hash)
		ctx->hashed = true;
	else
		te_ctx_set_skb_hash(ctx);
}

/* Does the next hop's @count operations, from ctx->next_op on. Leaves the packet writable, even if
 * there are none.
 */
static __always_inline int te_actions_run(struct te_ctx *ctx, unsigned int count)
{
	const struct te_fwd_hop *hop = ctx->path.hop;
	struct te_packet *pkt = &ctx->pkt;
	int result = te_packet_make_writable(pkt);
	unsigned long i;

	if (unlikely(result))
		return te_drop(result);
	for (i = ctx->next_op; i < count; i++) {
		union te_fwd_op op = hop->ops[i];

		ctx->edited = true;
		if (unlikely(pkt->gso) && te_edit_needs_segments(op.kind, pkt->skb)) {
			ctx->next_op = i;
			return te_segment_for(TE_ACTIONS);
		}
		if (op.kind == TEPLANE_OP_SWAP) {
			result = te_edit_swap(pkt, te_fwd_op_label(op));
		} else if (op.kind == TEPLANE_OP_POP) {
			result = te_edit_pop(pkt);
		} else if (op.kind == TEPLANE_OP_PUSH || op.kind == TEPLANE_OP_PUSH_CLEAR) {
			te_actions_enter_path(ctx);
			result = te_edit_push(pkt, te_fwd_op_label(op),
					      op.kind == TEPLANE_OP_PUSH_CLEAR);
		} else {
			ctx->next_op = i;
			return TE_TUNNEL;
		}
		if (unlikely(result)) {
			ctx->next_op = i + 1;
			return result == TE_ERROR_POPPED ? TE_ONWARD_ERROR : te_drop(result);
		}
	}
	return likely(ctx->path.gateway) ? TE_OUTPUT : TE_RECIRCULATE;
}

#endif
