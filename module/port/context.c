// SPDX-License-Identifier: GPL-2.0
/* How copies and held packets come back to the packet path. */
#include "context.h"

static_assert(sizeof(struct te_skb_cb) <= SKB_GSO_CB_OFFSET);

/* The flow hash for the packet's next choice. te_select() has it inline. */
u32 te_ctx_hash(const struct te_ctx *ctx, enum teplane_hash fields)
{
	return te_flow_hash(&ctx->pkt, te_ctx_seed(ctx, ctx->salt), fields);
}

/* Takes a clone of the packet to @next. The packet itself stays the caller's. */
void te_resume_clone(const struct te_ctx *ctx, int next)
{
	struct te_ctx copy;

	te_ctx_init_copy(&copy, ctx, te_ctx_clone_skb(ctx));
	te_resume(&copy, copy.pkt.skb ? next : te_drop(TEPLANE_DROP_NO_MEMORY));
}

/* Sets up @ctx for the oldest packet of a closed queue. Returns false if there is none. The port
 * that the packet came in by may have gone, so ctx->in is the device, and only skb_iif names the
 * port.
 */
bool te_ctx_init_held(struct te_ctx *ctx, struct te_device *te, struct te_hold_queue *queue)
{
	struct sk_buff *skb = __skb_dequeue(&queue->packets);

	if (!skb)
		return false;
	te_ctx_init(ctx, te->self, skb, true);
	ctx->pkt.labelled = te_skb_cb(skb)->wait.labelled;
	ctx->copy = true;
	ctx->admitted = true;
	return true;
}

/* Process context. Empties a closed queue. */
void te_drop_held(struct te_device *te, struct te_hold_queue *queue, enum teplane_drop reason)
{
	struct te_ctx ctx;

	te_packet_path_enter();
	while (te_ctx_init_held(&ctx, te, queue))
		te_resume(&ctx, te_drop_silently(&ctx, reason));
	te_packet_path_exit();
}
