// SPDX-License-Identifier: GPL-2.0
/* The packet path. port/context.h describes its stages and verdicts.
 *
 *              +-> BRIDGE -------------------------------------------------------+
 *   rx_handler +             +-> LABEL ----------+                               +-> te_finish()
 *              +-> CLASSIFY -+                   +-> SELECT -> ACTIONS -> OUTPUT +
 *                            +-> ROUTE -> ADMIT -+
 *
 * These stages are inline, in their headers. An unusual packet goes from one of them to a stage
 * that is not in the drawing, and from there back to any of them, or to te_finish().
 */
#include "actions.h"
#include "bridge/lookup.h"
#include "bridge/unknown.h"
#include "classify.h"
#include "error.h"
#include "filter.h"
#include "finish.h"
#include "firewall.h"
#include "flood.h"
#include "label/lookup.h"
#include "loop.h"
#include "neighbour/resolve.h"
#include "nexthop/select.h"
#include "output.h"
#include "replicate.h"
#include "route/lookup.h"
#include "route/screen.h"

/* These stages only read the packet, and find out whether it is the kernel's. Unlike a switch, the
 * row of tests lets the compiler jump from the end of one stage straight to the next.
 */
static __always_inline int te_run_reading_stages(struct te_ctx *ctx, int next,
						 enum te_routing routing)
{
	if (next == TE_CLASSIFY)
		next = te_classify(ctx);
	if (next == TE_ROUTE)
		next = te_route_lookup(ctx, routing);
	return next;
}

/* Most labelled packets get one swap or one pop. The constant count removes the loop, and with its
 * own copy of te_output(), the operation runs straight on to the transmit.
 */
static __always_inline int te_run_one_operation(struct te_ctx *ctx)
{
	int next = te_actions_run(ctx, 1);

	return next == TE_OUTPUT ? te_output(ctx) : next;
}

static __always_inline int te_run_forwarding_stages(struct te_ctx *ctx, int next)
{
	if (next == TE_BRIDGE)
		next = te_bridge_lookup(ctx);
	if (next == TE_LABEL)
		next = te_label_lookup(ctx);
	if (next == TE_ADMIT)
		next = te_admit(ctx);
	if (next == TE_SELECT)
		next = te_select(ctx);
	if (next == TE_ACTIONS && ctx->pkt.labelled && likely(ctx->path.hop->op_count == 1))
		return te_run_one_operation(ctx);
	if (next == TE_ACTIONS)
		next = te_actions_run(ctx, ctx->path.hop->op_count);
	if (next == TE_OUTPUT)
		next = te_output(ctx);
	return next;
}

/* Takes a packet from the stage or verdict @next to its end. */
rx_handler_result_t te_run(struct te_ctx *ctx, int next)
{
	while (next < TE_DONE) {
		switch (next) {
		case TE_BRIDGE_OTHER:
			next = te_bridge_other(ctx);
			break;
		case TE_BRIDGE_MISS:
			next = te_bridge_miss(ctx);
			break;
		case TE_UNKNOWN_UNICAST:
			next = te_unknown_held(ctx);
			break;
		case TE_FLOOD:
			next = te_flood(ctx);
			break;
		case TE_CLASSIFY_CORE:
			next = te_classify_core(ctx);
			break;
		case TE_LABEL_OTHER:
			next = te_label_other(ctx);
			break;
		case TE_ROUTE_SEARCH:
			next = te_route_search(ctx);
			break;
		case TE_SCREEN:
			next = te_screen(ctx);
			break;
		case TE_FIREWALL:
			next = te_firewall(ctx);
			break;
		case TE_FILTER:
			next = te_filter(ctx);
			break;
		case TE_FOLLOW:
			next = te_follow(ctx);
			break;
		case TE_REPLICATE:
			next = te_replicate(ctx);
			break;
		case TE_TUNNEL:
			next = te_actions_tunnel(ctx);
			break;
		case TE_ONWARD_ERROR:
			next = te_error_popped(ctx);
			break;
		case TE_RECIRCULATE:
			next = te_recirculate(ctx);
			break;
		case TE_OVERSIZE:
			next = te_output_oversize(ctx);
			break;
		case TE_RESOLVE:
			next = te_resolve(ctx);
			break;
		default:
			next = te_run_reading_stages(ctx, next, READ_ONCE(ctx->te->routing));
			next = te_run_forwarding_stages(ctx, next);
		}
	}
	return te_finish(ctx, next);
}

static noinline rx_handler_result_t te_run_saved(struct te_ctx ctx, int next)
{
	return te_run(&ctx, next);
}

/* For a buffer that is shared or stands for many packets, and for a frame that will be flooded. */
static noinline rx_handler_result_t te_receive_any(struct te_port *port, struct sk_buff **pskb)
{
	struct sk_buff *skb = skb_share_check(*pskb, GFP_ATOMIC);
	struct te_ctx ctx __uninitialized;

	if (!skb) {
		te_stats_add(port->te->stats, TEPLANE_DROP_NO_MEMORY, 1);
		return RX_HANDLER_CONSUMED;
	}
	*pskb = skb;
	te_ctx_init(&ctx, port, skb, true);
	return te_run(&ctx, READ_ONCE(port->routing) ? TE_CLASSIFY : TE_BRIDGE_OTHER);
}

static __always_inline rx_handler_result_t te_end_first_turn(struct te_ctx *ctx,
							     struct sk_buff **pskb, int next)
{
	rx_handler_result_t result;

	/* Nothing has been changed or counted yet, so the packet can start again. */
	if (unlikely(skb_shared(ctx->pkt.skb) || skb_is_gso(ctx->pkt.skb)))
		return te_receive_any(ctx->in, pskb);
	next = te_run_forwarding_stages(ctx, next);
	return likely(te_finish_inline(ctx, next, &result)) ? result : te_run_saved(*ctx, next);
}

/* Most packets end in the loop's first turn, so the receive handler has that turn inline. There the
 * compiler knows most of the context, and keeps the rest in registers. Only a packet that needs
 * another turn has its context saved to memory.
 */
static __always_inline rx_handler_result_t te_first_turn(struct te_port *port,
							 struct sk_buff **pskb,
							 enum te_routing routing, bool ipv6)
{
	int next = routing == TE_ROUTING_NONE ? TE_BRIDGE : TE_CLASSIFY;
	struct te_ctx ctx __uninitialized;
	struct sk_buff *skb = *pskb;
	rx_handler_result_t result;

	te_ctx_init(&ctx, port, skb, true);
	ctx.pkt.ipv6 = ipv6;
	ctx.pkt.gso = false;
	ctx.pkt.count = 1;
	next = te_run_reading_stages(&ctx, next, routing);
	/* Each call is compiled apart, with what the reading stages have found out. */
	if (next == TE_LABEL)
		return te_end_first_turn(&ctx, pskb, TE_LABEL);
	if (next == TE_ADMIT)
		return te_end_first_turn(&ctx, pskb, TE_ADMIT);
	if (next >= TE_PASS && te_finish_inline(&ctx, next, &result))
		return result;
	return te_end_first_turn(&ctx, pskb, next);
}

/* Each call has its own copy of the stages, without those that its packets cannot reach. */
static __always_inline rx_handler_result_t te_receive_family(struct te_port *port,
							     struct sk_buff **pskb, bool ipv6)
{
	u8 routing = READ_ONCE(port->routing);

	if (routing == TE_ROUTING_PLAIN ||
	    (routing > TE_ROUTING_PLAIN && !te_census_suspects_firewall(&port->te->hooks[ipv6])))
		return te_first_turn(port, pskb, TE_ROUTING_PLAIN, ipv6);
	if (routing != TE_ROUTING_NONE)
		return te_first_turn(port, pskb, TE_ROUTING_MIRRORED, ipv6);
	if (unlikely(is_multicast_ether_addr(eth_hdr(*pskb)->h_dest)))
		return te_receive_any(port, pskb);
	return te_first_turn(port, pskb, TE_ROUTING_NONE, ipv6);
}

/* __flatten keeps the size of this function from making the compiler call a helper with the
 * context's address.
 */
__flatten rx_handler_result_t te_receive(struct sk_buff **pskb)
{
	struct te_port *port = rcu_dereference((*pskb)->dev->rx_handler_data);

	return te_skb_is_ipv6(*pskb) ? te_receive_family(port, pskb, true) :
				       te_receive_family(port, pskb, false);
}
