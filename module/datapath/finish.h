/* SPDX-License-Identifier: GPL-2.0 */
/* The end of the packet path: the only place that sends, holds, hands on or frees a packet. */
#ifndef _TE_DATAPATH_FINISH_H
#define _TE_DATAPATH_FINISH_H

#include "port/context.h"

rx_handler_result_t te_finish_slow(struct te_ctx *ctx, int verdict);

/* Carries out @verdict. Unless it returns RX_HANDLER_CONSUMED, the caller has the buffer back. That
 * happens only to a receive handler's own buffer, and to a tentative packet.
 */
static __always_inline rx_handler_result_t te_finish(struct te_ctx *ctx, int verdict)
{
	if (unlikely(ctx->recorder))
		return te_finish_slow(ctx, verdict);
	if (likely(verdict == TE_SEND)) {
		te_port_transmit(ctx->out, ctx->pkt.skb, ctx->pkt.count);
		return RX_HANDLER_CONSUMED;
	}
	if (verdict >= TE_PASS && verdict < TE_DROP && ctx->transit && !ctx->copy)
		return RX_HANDLER_PASS;
	return te_finish_slow(ctx, verdict);
}

#endif
