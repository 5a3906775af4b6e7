// SPDX-License-Identifier: GPL-2.0
/* The stage TE_FLOOD: a copy of a bridged frame for each port that ctx->flood names. */
#include "bridge/fanout.h"
#include "bridge/frame.h"
#include "bridge/unknown.h"
#include "budget.h"
#include "finish.h"
#include "flood.h"

static noinline void te_flood_finish(struct te_ctx copy, int verdict)
{
	te_finish_slow(&copy, verdict);
}

/* As in the loop's first turn, the context of a copy that is sent is never written to memory. */
static __always_inline void te_flood_to(const struct te_ctx *ctx, const struct te_port *out,
					bool marked)
{
	int verdict, reason = TEPLANE_DROP_TOO_MANY_COPIES;
	struct te_ctx copy __uninitialized;
	struct sk_buff *skb = NULL;
	rx_handler_result_t result;

	if (likely(te_budget_take_copy())) {
		skb = te_ctx_clone_skb(ctx);
		reason = likely(skb) ? TE_OK : TEPLANE_DROP_NO_MEMORY;
	}
	if (marked && !reason)
		reason = te_unknown_mark(skb, ctx->flood.sequence);
	te_ctx_init_copy(&copy, ctx, skb);
	verdict = likely(!reason) ? te_frame_forward(&copy, out) : te_drop(reason);
	if (unlikely(!te_finish_inline(&copy, verdict, &result)))
		te_flood_finish(copy, verdict);
}

static noinline void te_flood_to_switches(const struct te_ctx *ctx)
{
	struct te_fanout fanout __uninitialized;
	const struct te_port *port;

	te_fanout_init(&fanout, ctx->te, ctx->flood.except_switch);
	while ((port = te_fanout_next(&fanout, ctx->te)))
		te_flood_to(ctx, port, ctx->flood.marked);
}

/* The device counts as a host port. */
static bool te_flood_is_for_device(const struct te_ctx *ctx)
{
	const u8 *dest = eth_hdr(ctx->pkt.skb)->h_dest;
	const struct net_device *dev = ctx->te->dev;

	return ctx->flood.except_host != ctx->te->self &&
	       (is_multicast_ether_addr(dest) || dev->flags & IFF_PROMISC ||
		ether_addr_equal(dest, dev->dev_addr));
}

int te_flood(struct te_ctx *ctx)
{
	const struct te_bridge *bridge = ctx->te->bridge;
	const struct te_flood *flood = &ctx->flood;
	const struct te_port *port;
	unsigned int slot;

	if (flood->to_switches && READ_ONCE(bridge->peers))
		te_flood_to_switches(ctx);
	te_bridge_for_each_port(port, bridge, slot)
		if (port != flood->except_host && te_link_is_host(&port->bridged) &&
		    te_port_usable(port))
			te_flood_to(ctx, port, false);

	if (!te_flood_is_for_device(ctx))
		return flood->reason ? te_drop(flood->reason) : TE_CONSUME;
	if (!flood->reason)
		return TE_DELIVER;
	te_resume_clone(ctx, TE_DELIVER);
	return te_drop(flood->reason);
}
