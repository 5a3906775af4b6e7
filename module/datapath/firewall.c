// SPDX-License-Identifier: GPL-2.0
#include <linux/netfilter_bridge.h>
#include <linux/sizes.h>
#include <net/ip.h>

#include "firewall.h"
#include "state.h"

/* For the packets of one family that wait for our hooks. */
#define TE_FIREWALL_HOLD_BYTES SZ_4M

/* The firewall is new, and hooks cannot be registered from here. The kernel has no route of ours,
 * so the packet waits for housekeeping.
 */
static int te_firewall_hold(struct te_ctx *ctx)
{
	struct te_hold *hold = &ctx->te->datapath->firewall.hold;
	struct te_hold_queue *queue;

	if (!te_hold_find(hold, ctx->pkt.ipv6)) {
		queue = kmalloc_obj(*queue, GFP_ATOMIC | __GFP_NOWARN);
		if (!queue)
			return te_drop(TEPLANE_DROP_NO_MEMORY);
		if (!te_hold_open(hold, queue, ctx->pkt.ipv6, TE_FIREWALL_HOLD_BYTES))
			kfree(queue);
	}
	te_request_housekeeping(ctx->te);
	ctx->copy = true;
	return te_hold(ctx, hold, ctx->pkt.ipv6, TE_FIREWALL);
}

/* br_netfilter runs prerouting for a Linux bridge's frames, and keeps IP from running it again. If
 * the packet is one of those, this gives it the control block that IP would have.
 */
static bool te_firewall_skips_prerouting(struct te_ctx *ctx)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	struct sk_buff *skb = ctx->pkt.skb;
	const struct nf_bridge_info *bridged = nf_bridge_info_get(skb);

	if (!bridged || netif_is_l3_slave(ctx->in->dev))
		return false;
	memset(skb->cb, 0, sizeof(skb->cb));
	if (ctx->pkt.ipv6) {
		IP6CB(skb)->iif = skb->skb_iif;
		IP6CB(skb)->frag_max_size = bridged->frag_max_size;
	} else {
		IPCB(skb)->iif = skb->skb_iif;
		IPCB(skb)->frag_max_size = bridged->frag_max_size;
	}
	return true;
#else
	return false;
#endif
}

/* The stage TE_FIREWALL. With "netfilter auto", a packet comes again if its route is mirrored. */
int te_firewall(struct te_ctx *ctx)
{
	struct te_device *te = ctx->te;
	bool exists = te_census_has_firewall(&te->hooks[ctx->pkt.ipv6]);
	bool on = READ_ONCE(te->netfilter) == TEPLANE_NETFILTER_ON ||
		  ctx->filter == TE_FILTER_IF_MIRRORED;
	bool hooked = te_firewall_is_hooked(te, ctx->pkt.ipv6);

	/* It has been held. Our own hooks can look like a firewall while they come or go. */
	if (ctx->filter == TE_FILTER_AHEAD) {
		if (exists)
			return te_pass(TEPLANE_CAUSE_NO_ROUTE);
		ctx->admitted = te_skb_take_note(ctx->pkt.skb) == TE_NOTE_ADMITTED;
	}
	if (exists != hooked)
		te_request_housekeeping(te);
	if (!exists) {
		ctx->filter = TE_FILTER_NONE;
		return TE_ROUTE;
	}
	if (on && hooked && te_firewall_skips_prerouting(ctx)) {
		ctx->filter = TE_FILTER_PREROUTED;
		return TE_ROUTE;
	}
	if (ctx->admitted)
		te_skb_set_note(ctx->pkt.skb, TE_NOTE_ADMITTED);
	if (!on || ctx->recorder) {
		ctx->filter = on ? TE_FILTER_PREROUTED : TE_FILTER_IF_MIRRORED;
		return TE_ROUTE;
	}
	ctx->filter = TE_FILTER_AHEAD;
	return hooked ? te_pass(TEPLANE_CAUSE_NO_ROUTE) : te_firewall_hold(ctx);
}
