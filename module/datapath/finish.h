/* SPDX-License-Identifier: GPL-2.0 */
/* The end of the packet path: the only place that sends, holds, hands on or frees a packet. */
#ifndef _TE_DATAPATH_FINISH_H
#define _TE_DATAPATH_FINISH_H

#include "port/context.h"

rx_handler_result_t te_finish_slow(struct te_ctx *ctx, int verdict);

/* The two common verdicts. For any other it does nothing, and returns false. */
static __always_inline bool te_finish_inline(const struct te_ctx *ctx, int verdict,
					     rx_handler_result_t *result)
{
	if (unlikely(ctx->recorder))
		return false;
	if (likely(verdict == TE_SEND)) {
		unsigned int bytes = ctx->pkt.skb->len + ETH_HLEN;

		te_port_transmit(ctx->out, ctx->pkt.skb, ctx->pkt.count, ETH_HLEN);
		if (ctx->count_late)
			te_traffic_add(ctx->count_late, ctx->pkt.count, bytes);
		*result = RX_HANDLER_CONSUMED;
		return true;
	}
	*result = RX_HANDLER_PASS;
	return verdict >= TE_PASS && verdict < TE_DROP && ctx->transit && !ctx->copy;
}

/* Carries out @verdict. Unless it returns RX_HANDLER_CONSUMED, the caller has the buffer back. That
 * happens only to a receive handler's own buffer, and to a tentative packet.
 */
static inline rx_handler_result_t te_finish(struct te_ctx *ctx, int verdict)
{
	rx_handler_result_t result;

	return te_finish_inline(ctx, verdict, &result) ? result : te_finish_slow(ctx, verdict);
}

#endif
