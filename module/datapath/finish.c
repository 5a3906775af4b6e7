// SPDX-License-Identifier: GPL-2.0
#include "classify.h"
#include "error.h"
#include "finish.h"
#include "neighbour/gateway.h"
#include "refragment.h"
#include "route/screen.h"
#include "wire/fragment.h"
#include "wire/multicast.h"
#include "wire/stack.h"

/* For the kernel's drop tracing: its nearest reason, where it has one. */
static const enum skb_drop_reason te_drop_reasons[__TEPLANE_DROP_COUNT] = {
	[TEPLANE_DROP_BAD_HEADER]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_BAD_CHECKSUM]	= SKB_DROP_REASON_IP_CSUM,
	[TEPLANE_DROP_BAD_OPTION]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_BAD_OFFLOAD]	= SKB_DROP_REASON_SKB_GSO_SEG,
	[TEPLANE_DROP_MARTIAN]		= SKB_DROP_REASON_IP_INADDRERRORS,
	[TEPLANE_DROP_BEYOND_SCOPE]	= SKB_DROP_REASON_IP_INADDRERRORS,
	[TEPLANE_DROP_BLACKHOLE]	= SKB_DROP_REASON_IP_INNOROUTES,
	[TEPLANE_DROP_NO_ROUTE]		= SKB_DROP_REASON_IP_INNOROUTES,
	[TEPLANE_DROP_HOP_LIMIT]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_TOO_BIG]		= SKB_DROP_REASON_PKT_TOO_BIG,
	[TEPLANE_DROP_NO_NEXT_HOP]	= SKB_DROP_REASON_IP_OUTNOROUTES,
	[TEPLANE_DROP_UNRESOLVED]	= SKB_DROP_REASON_NEIGH_FAILED,
	[TEPLANE_DROP_HOLD_FULL]	= SKB_DROP_REASON_NEIGH_QUEUEFULL,
	[TEPLANE_DROP_TRANSMIT]		= SKB_DROP_REASON_FULL_RING,
	[TEPLANE_DROP_NO_MEMORY]	= SKB_DROP_REASON_NOMEM,
	[TEPLANE_DROP_UNKNOWN_LABEL]	= SKB_DROP_REASON_IP_INNOROUTES,
	[TEPLANE_DROP_BAD_STACK]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_FOREIGN_STACK]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_TOO_LONG]		= SKB_DROP_REASON_PKT_TOO_BIG,
	[TEPLANE_DROP_BLOCKED]		= SKB_DROP_REASON_DEV_READY,
	[TEPLANE_DROP_BAD_CONTROL]	= SKB_DROP_REASON_INVALID_PROTO,
	[TEPLANE_DROP_RP_FILTER]	= SKB_DROP_REASON_IP_RPFILTER,
};

/* @skb may be NULL, for a copy that could not be made. */
static noinline void te_free_dropped(struct te_device *te, struct sk_buff *skb,
				     enum teplane_drop reason)
{
	te_stats_add(te->stats, reason, skb ? te_skb_count(skb) : 1);
	kfree_skb_reason(skb, te_drop_reasons[reason] ?: SKB_DROP_REASON_NOT_SPECIFIED);
}

static void te_finish_drop(struct te_ctx *ctx, enum teplane_drop reason)
{
	if (ctx->pkt.skb && !ctx->silent)
		te_error_send(ctx, reason);
	te_free_dropped(ctx->te, ctx->pkt.skb, reason);
}

/* A receive handler can pass only its own buffer to the kernel, so a copy goes by the backlog. We
 * must not look it up again there: on a core port, its sender's flow label would count as ours.
 */
static void te_finish_pass_copy(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;
	const struct te_port *port = te_port_find(ctx->te, skb->skb_iif);
	struct net_device *dev = ctx->te->dev;

	skb->dev = port ? port->dev : dev;
	if (ctx->filter != TE_FILTER_AHEAD && te_packet_is_multicast(&ctx->pkt)) {
		skb->pkt_type = PACKET_LOOPBACK;
		netif_rx(skb);
		return;
	}
	if (port && READ_ONCE(port->routing)) {
		te_skb_set_passed(skb);
		netif_rx(skb);
		return;
	}
	/* It arrives by the device, which routes only the frames that have its address. */
	if (ether_addr_equal(eth_hdr(skb)->h_dest, dev->dev_addr)) {
		if (skb_cow_head(skb, 0)) {
			te_free_dropped(ctx->te, skb, TEPLANE_DROP_NO_MEMORY);
			return;
		}
		eth_zero_addr(eth_hdr(skb)->h_dest);
	}
	skb->dev = dev;
	netif_rx(skb);
}

/* For all but a receive handler's own buffer. */
static void te_finish_pass(struct te_ctx *ctx)
{
	if (ctx->transit)
		te_finish_pass_copy(ctx);
	/* The router's own multicast has gone to the bridged ports, and needs no route. */
	else if (ctx->pkt.skb->pkt_type == PACKET_MULTICAST && !ctx->admitted)
		consume_skb(ctx->pkt.skb);
	else
		te_finish_drop(ctx, TEPLANE_DROP_NO_ROUTE);
}

/* The device receives the frame as any interface does, so it passes tcpdump, tc and nftables. Then
 * te_ingress_hook() routes it.
 */
static rx_handler_result_t te_finish_deliver(struct te_ctx *ctx)
{
	struct net_device *dev = ctx->te->dev;
	struct sk_buff *skb = ctx->pkt.skb;
	const u8 *dest = eth_hdr(skb)->h_dest;

	if (!is_multicast_ether_addr(dest))
		skb->pkt_type = ether_addr_equal(dest, dev->dev_addr) ? PACKET_HOST :
									PACKET_OTHERHOST;
	skb->dev = dev;
	dev_sw_netstats_rx_add(dev, skb->len);
	if (!ctx->copy)
		return RX_HANDLER_ANOTHER;
	netif_rx(skb);
	return RX_HANDLER_CONSUMED;
}

static rx_handler_result_t te_finish_hold(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;
	struct te_wait wait = te_skb_cb(skb)->wait;
	struct sk_buff_head evicted;

	/* The port that it came in by may go while it waits. */
	skb->dev = ctx->te->dev;
	__skb_queue_head_init(&evicted);
	if (!te_hold_add(wait, skb, &evicted)) {
		ctx->admitted = true;
		return te_resume(ctx, ++ctx->lookups > TE_MAX_LOOKUPS ?
				      te_drop(TEPLANE_DROP_HOLD_FULL) : wait.retry);
	}
	while ((skb = __skb_dequeue(&evicted)))
		te_free_dropped(ctx->te, skb, TEPLANE_DROP_HOLD_FULL);
	return RX_HANDLER_CONSUMED;
}

/* Frees the packet, and takes each of its @parts to @stage. If @reason is set, there are none. */
static void te_finish_split(struct te_ctx *ctx, int reason, struct sk_buff *parts,
			    enum te_next stage)
{
	unsigned int count = ctx->siblings;
	struct sk_buff *skb, *next;
	struct te_ctx part;

	if (reason) {
		te_free_dropped(ctx->te, ctx->pkt.skb, reason);
		return;
	}
	consume_skb(ctx->pkt.skb);
	skb_list_walk_safe(parts, skb, next)
		count++;
	ctx->siblings = min_t(unsigned int, count, U16_MAX);
	ctx->admitted = true;

	skb_list_walk_safe(parts, skb, next) {
		skb_mark_not_on_list(skb);
		te_ctx_init_copy(&part, ctx, skb);
		te_packet_init(&part.pkt, skb);
		/* Segmentation may have removed a jumbo option, or added a fragment header. */
		part.pkt.labelled = ctx->pkt.labelled;
		reason = part.pkt.labelled ? te_stack_pull(&part.pkt) : TE_OK;
		te_resume(&part, reason ? te_drop(reason) : stage);
	}
}

static void te_finish_segment(struct te_ctx *ctx, enum te_next stage)
{
	struct sk_buff *segments = NULL;
	int reason = te_segment(ctx->pkt.skb, &segments);

	te_finish_split(ctx, reason, segments, stage);
}

static void te_finish_fragment(struct te_ctx *ctx)
{
	unsigned int headroom = LL_RESERVED_SPACE(ctx->path.gateway->port->dev);
	struct sk_buff *fragments = NULL;
	int reason;

	reason = te_fragment(&ctx->pkt, te_skb_cb(ctx->pkt.skb)->icmp_info, headroom, &fragments);
	te_finish_split(ctx, reason, fragments, TE_RESOLVE);
}

static void te_finish_refragment(struct te_ctx *ctx)
{
	struct sk_buff *fragments = NULL;
	int reason = te_refragment(&ctx->pkt, &fragments);

	te_finish_split(ctx, reason, fragments, TE_ACTIONS);
}

/* A tunnel may take the control block for IP's. */
static void te_finish_send_bare(const struct te_ctx *ctx)
{
	memset(ctx->pkt.skb->cb, 0, sizeof(ctx->pkt.skb->cb));
	te_port_transmit(ctx->out, ctx->pkt.skb, ctx->pkt.count, 0);
}

rx_handler_result_t te_finish_slow(struct te_ctx *ctx, int verdict)
{
	if (verdict >= TE_DROP && te_error_is_kernels(ctx, verdict - TE_DROP)) {
		verdict = te_pass(TEPLANE_CAUSE_ICMP_ERROR);
		if (!ctx->recorder)
			return RX_HANDLER_PASS;
	}
	if (ctx->recorder) {
		if (verdict != TE_CONSUME)
			ctx->recorder->end(ctx, verdict);
		verdict = TE_CONSUME;
	}
	if (verdict >= TE_PASS && ctx->tentative && !ctx->edited) {
		ctx->verdict = verdict;
		return RX_HANDLER_PASS;
	}

	if (verdict == TE_DELIVER)
		return te_finish_deliver(ctx);
	if (verdict == TE_HOLD)
		return te_finish_hold(ctx);
	if (verdict == TE_CONSUME)
		consume_skb(ctx->pkt.skb);
	else if (verdict == TE_SEND_BARE)
		te_finish_send_bare(ctx);
	else if (verdict == TE_REFRAGMENT)
		te_finish_refragment(ctx);
	else if (verdict == TE_FRAGMENT)
		te_finish_fragment(ctx);
	else if (verdict < TE_PASS)
		te_finish_segment(ctx, verdict - TE_SEGMENT);
	else if (verdict < TE_DROP)
		te_finish_pass(ctx);
	else
		te_finish_drop(ctx, verdict - TE_DROP);
	return RX_HANDLER_CONSUMED;
}
