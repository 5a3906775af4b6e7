// SPDX-License-Identifier: GPL-2.0
/* The packet path. port/context.h describes its stages and verdicts.
 *
 *              +-> BRIDGE ----------------------------------------------+
 *   rx_handler +             +-> LABEL -+                               +-> te_finish()
 *              +-> CLASSIFY -+          +-> SELECT -> ACTIONS -> OUTPUT +
 *                            +-> ROUTE -+                |
 *                            ^                           |
 *                            +------- RECIRCULATE <------+
 *
 * Each stage in this drawing has its common case inline, in its header.
 */
#include "actions.h"
#include "bridge/lookup.h"
#include "bridge/unknown.h"
#include "classify.h"
#include "finish.h"
#include "flood.h"
#include "label/lookup.h"
#include "loop.h"
#include "neighbour/resolve.h"
#include "nexthop/select.h"
#include "output.h"
#include "replicate.h"
#include "route/lookup.h"

static __always_inline rx_handler_result_t te_loop(struct te_ctx *ctx, int next)
{
	while (next < TE_DONE) {
		switch ((enum te_next)next) {
		case TE_CLASSIFY:
			next = te_classify(ctx);
			break;
		case TE_BRIDGE:
			next = te_bridge_lookup(ctx);
			break;
		case TE_LABEL:
			next = te_label_lookup(ctx);
			break;
		case TE_ROUTE:
			next = te_route_lookup(ctx);
			break;
		case TE_SELECT:
			next = te_select(ctx);
			break;
		case TE_ACTIONS:
			next = te_actions_run(ctx);
			break;
		case TE_OUTPUT:
			next = te_output(ctx);
			break;
		case TE_RESOLVE:
			next = te_resolve(ctx);
			break;
		case TE_RECIRCULATE:
			next = te_recirculate(ctx);
			break;
		case TE_REPLICATE:
			next = te_replicate(ctx);
			break;
		case TE_UNKNOWN_UNICAST:
			next = te_unknown_held(ctx);
			break;
		default:
			next = te_flood(ctx);
		}
	}
	return te_finish(ctx, next);
}

/* For every packet that does not come straight from a port: the router's own, copies, held packets
 * and traces.
 */
rx_handler_result_t te_run(struct te_ctx *ctx, int next)
{
	return te_loop(ctx, next);
}

rx_handler_result_t te_receive(struct sk_buff **pskb)
{
	struct sk_buff *skb = *pskb;
	struct te_port *port = rcu_dereference(skb->dev->rx_handler_data);
	struct te_ctx ctx __uninitialized;

	if (unlikely(skb_shared(skb))) {
		skb = skb_share_check(skb, GFP_ATOMIC);
		if (!skb) {
			te_stats_add(port->te->stats, TEPLANE_DROP_NO_MEMORY, 1);
			return RX_HANDLER_CONSUMED;
		}
		*pskb = skb;
	}
	te_ctx_init(&ctx, port, skb, true);
	return te_loop(&ctx, READ_ONCE(port->routing) ? TE_CLASSIFY : TE_BRIDGE);
}
