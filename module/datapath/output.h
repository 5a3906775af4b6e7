/* SPDX-License-Identifier: GPL-2.0 */
/* The stage TE_OUTPUT: a router's checks and changes, once the label operations are done. */
#ifndef _TE_DATAPATH_OUTPUT_H
#define _TE_DATAPATH_OUTPUT_H

#include <linux/prefetch.h>

#include "neighbour/gateway.h"
#include "nexthop/fwd.h"
#include "port/context.h"
#include "wire/ipv4.h"
#include "wire/stack.h"

/* No choice of a next hop uses this salt. If one did, the flows of that next hop would all fall in
 * the same few queues of its port.
 */
#define TE_SKB_HASH_SALT 0x100

int te_output_oversize(struct te_ctx *ctx);

/* Lets qdiscs, RPS, bonds and tunnels tell the flows of a label-switched path apart. */
static __always_inline void te_ctx_set_skb_hash(struct te_ctx *ctx)
{
	u32 hash = te_flow_hash(&ctx->pkt, te_ctx_seed(ctx, TE_SKB_HASH_SALT), TEPLANE_HASH_L4);

	__skb_set_sw_hash(ctx->pkt.skb, hash ?: 1, true);
	ctx->hashed = true;
}

/* A router on a label-switched path often has no route to the sender, so the ICMP error may have to
 * follow the packet (RFC 3032, 2.3.2).
 */
static inline int te_output_refuse(struct te_ctx *ctx, enum teplane_drop reason)
{
	ctx->onward = ctx->edited || ctx->pkt.labelled;
	return te_drop(reason);
}

static inline void te_count_path(const struct te_ctx *ctx)
{
	te_ctx_count(ctx, ctx->path.hop->traffic);
	if (unlikely(ctx->path.outer))
		te_ctx_count(ctx, ctx->path.outer->traffic);
}

/* @out is the interface that the packet leaves by. */
static inline int te_lower_hop_limit(struct te_packet *pkt, const struct net_device *out)
{
	if (!pkt->ipv6)
		return te_ipv4_forward(pkt->skb, out, &te_skb_cb(pkt->skb)->icmp_info);
	te_ipv6_header(pkt->skb)->hop_limit--;
	return TE_OK;
}

/* Removes the state that a buffer got when it was received. */
static inline void te_skb_scrub(struct sk_buff *skb)
{
	if (unlikely(skb->destructor))
		skb_orphan(skb);
	skb_dst_drop(skb);
	skb_forward_csum(skb);
	skb_clear_tstamp(skb);
	__vlan_hwaccel_clear_tag(skb);
}

static inline unsigned int te_output_mtu(const struct te_packet *pkt, const struct net_device *dev)
{
	const struct inet6_dev *idev = pkt->ipv6 ? __in6_dev_get(dev) : NULL;

	return idev ? READ_ONCE(idev->cnf.mtu6) : READ_ONCE(dev->mtu);
}

/* Makes this router's changes to the packet. */
static __always_inline int te_output_rewrite(struct te_ctx *ctx, const struct te_port *port)
{
	struct te_packet *pkt = &ctx->pkt;
	struct sk_buff *skb = pkt->skb;

	if (pkt->labelled) {
		/* In transit, skb->hash covers at best the label; see te_actions_enter_path(). */
		if (unlikely(te_port_uses_hash(port)) && !ctx->hashed)
			te_ctx_set_skb_hash(ctx);
	} else if (pkt->ipv6 && te_port_is_core(port)) {
		/* The next router would take any flow label or stack for the domain's. */
		if (te_stack_is_present(skb))
			return TEPLANE_DROP_FOREIGN_STACK;
		te_ipv6_clear_label(skb);
	}
	if (likely(ctx->transit)) {
		int reason = te_ctx_takes_hop(ctx) ? te_lower_hop_limit(pkt, port->dev) : TE_OK;

		if (unlikely(reason))
			return reason;
		te_skb_scrub(skb);
	}
	return TE_OK;
}

static __always_inline int te_output(struct te_ctx *ctx)
{
	const struct te_gateway *gateway = ctx->path.gateway;
	const struct te_port *port = gateway->port;
	struct te_packet *pkt = &ctx->pkt;
	unsigned int mtu;
	int reason;
	u64 mac;

	if (pkt->labelled && unlikely(!te_port_is_core(port)))
		return te_output_refuse(ctx, TEPLANE_DROP_NOT_CORE);
	if (unlikely(te_hop_limit(pkt) <= 1) && te_ctx_takes_hop(ctx))
		return te_output_refuse(ctx, TEPLANE_DROP_HOP_LIMIT);
	mtu = te_output_mtu(pkt, port->dev);
	if (unlikely(pkt->skb->len > mtu)) {
		te_skb_cb(pkt->skb)->icmp_info = mtu;
		return TE_OVERSIZE;
	}
	reason = te_output_rewrite(ctx, port);
	if (unlikely(reason))
		return te_output_refuse(ctx, reason);

	mac = atomic64_read(&gateway->mac);
	if (unlikely(!mac || ctx->path.outer)) {
		te_count_path(ctx);
		return mac ? te_send_to(ctx, port, mac) : TE_RESOLVE;
	}
	/* Among many next hops, the counter is a cache miss. The transmit hides that. */
	ctx->count_late = ctx->path.hop->traffic;
	prefetchw(this_cpu_ptr(ctx->count_late));
	return te_send_to(ctx, port, mac);
}

#endif
