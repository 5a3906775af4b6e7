// SPDX-License-Identifier: GPL-2.0
/* ip_forward() would run the hooks too, but IPv6's only while the kernel's forwarding is on, and
 * either would go on to send the packet.
 */
#include <net/dsfield.h>

#include "conntrack.h"
#include "filter.h"
#include "output.h"
#include "route/lookup.h"
#include "route/screen.h"
#include "state.h"
#include "wire/check.h"
#include "wire/fragment.h"

/* What a packet needs to find its next hop again, if a rule queues it for user space. It lies after
 * IP's part of the control block, and before the part that segmentation overwrites.
 */
struct te_filter_cb {
	union {
		struct inet_skb_parm ipv4;
		struct inet6_skb_parm ipv6;
	};
	int device;
	u32 hop:26;
	u32 dscp:6;			/* as it was routed */
};

static_assert(sizeof(struct te_filter_cb) <= SKB_GSO_CB_OFFSET);

static struct te_filter_cb *te_filter_cb(const struct sk_buff *skb)
{
	return (struct te_filter_cb *)skb->cb;
}

/* A next hop keeps its counter when its set is replaced. */
static u32 te_filter_hop_id(const struct te_fwd_hop *hop)
{
	return hash_long((__force unsigned long)hop->traffic, 26);
}

static bool te_filter_find_in(struct te_ctx *ctx, const struct te_fwd_set *set, u32 id)
{
	unsigned int i;

	for (i = 0; i < set->count; i++) {
		const struct te_fwd_hop *hop = te_fwd_hop(set, i);

		if (te_filter_hop_id(hop) != id)
			continue;
		ctx->set = set;
		ctx->path.hop = hop;
		ctx->path.gateway = READ_ONCE(hop->gateway);
		return ctx->path.gateway || hop->local;
	}
	return false;
}

static bool te_filter_find_by(struct te_ctx *ctx, struct te_route_key *key, u32 id)
{
	const struct te_fwd_set *set = te_route_next_hops(ctx->te, key);
	const struct te_hop *hop;

	if (!set)
		return false;
	ctx->path.outer = NULL;
	if (te_filter_find_in(ctx, set, id))
		return true;
	te_hopset_for_each(hop, set->config) {
		const struct te_group *group = READ_ONCE(hop->group);

		ctx->path.outer = te_hop_fwd(hop);
		if (group && te_filter_find_in(ctx, rcu_dereference(group->fwd), id))
			return true;
	}
	return false;
}

/* Gives a packet that was queued the next hop that the firewall has seen, if its route has it. The
 * route is that of its addresses as they are, or else as they were before NAT or user space.
 */
static bool te_filter_find_hop(struct te_ctx *ctx)
{
	const struct te_filter_cb *cb = te_filter_cb(ctx->pkt.skb);
	struct in6_addr sender, receiver;
	struct te_route_key key;

	te_route_key_init(&key, &ctx->pkt);
	key.dscp = cb->dscp;
	if (te_filter_find_by(ctx, &key, cb->hop))
		return true;
	if (!te_conntrack_ends(ctx->pkt.skb, ctx->pkt.ipv6, &sender, &receiver))
		return false;
	key.src = te_addr_from_ipv6(&sender);
	key.dst = te_addr_from_ipv6(&receiver);
	return te_filter_find_by(ctx, &key, cb->hop);
}

/* Netfilter calls this, under RCU and with bottom halves off, once user space has accepted @skb. */
static int te_filter_resume(struct net *net, struct sk_buff *skb, enum te_filter passed)
{
	struct te_device *te;
	struct te_ctx ctx;
	int reason;

	te_for_each_device(te, net)
		if (te->dev->ifindex == te_filter_cb(skb)->device)
			break;
	if (!te || !te_firewall_is_hooked(te, te_skb_is_ipv6(skb))) {
		kfree_skb_reason(skb, SKB_DROP_REASON_NETFILTER_DROP);
		return 0;
	}
	/* Only our own ICMP errors have come by no interface. */
	te_ctx_init(&ctx, te_port_find(te, skb->skb_iif) ?: te->self, skb, skb->skb_iif);
	ctx.copy = true;
	ctx.admitted = true;
	ctx.filter = passed;
	reason = te_packet_check_again(&ctx.pkt);
	if (!reason && !te_filter_find_hop(&ctx))
		reason = TEPLANE_DROP_NO_NEXT_HOP;
	te_resume(&ctx, reason ? te_drop_silently(&ctx, reason) : TE_FILTER);
	return 0;
}

static int te_filter_forwarded(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	return te_filter_resume(net, skb, TE_FILTER_FORWARDED);
}

static int te_filter_postrouted(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	return te_filter_resume(net, skb, TE_FILTER_POSTROUTED);
}

/* True if the postrouting hooks are being run for a packet of ours. */
bool te_filter_is_caller(const struct nf_hook_state *state)
{
	return state->okfn == te_filter_postrouted;
}

/* The most that the next hop's operations add to a packet that has no label yet. */
static unsigned int te_filter_overhead(const struct te_fwd_hop *hop, bool ipv6)
{
	unsigned int i, bytes = 0;

	for (i = 0; i < hop->op_count; i++) {
		u8 kind = hop->ops[i].kind;

		if (kind == TEPLANE_OP_PUSH_GPT)
			bytes += sizeof(struct ipv6hdr) + (!i && ipv6 ? TE_STACK_STEP : 0);
		else if (kind == TEPLANE_OP_PUSH || (kind == TEPLANE_OP_PUSH_CLEAR && i))
			bytes += TE_STACK_STEP;
	}
	return bytes;
}

/* A next hop with no gateway leads to another lookup. To the firewall, it leads to the device. */
static struct dst_entry *te_filter_route(const struct te_ctx *ctx)
{
	static const struct te_via no_via;
	struct te_gateway *gateway = ctx->path.gateway;
	const struct te_dst_key key = {
		.dev = gateway ? gateway->port->dev : ctx->te->dev,
		.via = gateway ? &gateway->via : &no_via,
		.ipv6 = ctx->pkt.ipv6,
		.overhead = te_filter_overhead(ctx->path.hop, ctx->pkt.ipv6),
	};
	unsigned int mtu = te_output_mtu(&ctx->pkt, key.dev);

	return te_dsts_get(gateway ? &gateway->dsts : &ctx->te->datapath->firewall.dsts, &key,
			   max(mtu, key.overhead + ETH_MIN_MTU) - key.overhead);
}

/* The size of the largest fragment, if conntrack has reassembled the packet, and else 0. */
static unsigned int te_filter_fragment_size(const struct te_packet *pkt)
{
	return pkt->ipv6 ? IP6CB(pkt->skb)->frag_max_size : IPCB(pkt->skb)->frag_max_size;
}

/* Returns the MTU that the packet exceeds, or 0. An error about it is best made now, before SNAT.
 * @mtu allows for the most that labels can add, and so is too low for some packets.
 */
static unsigned int te_filter_exceeded_mtu(const struct te_ctx *ctx, unsigned int mtu)
{
	const struct te_fwd_hop *hop = ctx->path.hop;
	const struct te_packet *pkt = &ctx->pkt;
	unsigned int fragment = te_filter_fragment_size(pkt), size = fragment ?: pkt->skb->len;

	if (likely(size <= mtu) || te_may_fragment(pkt))
		return 0;
	if (fragment)
		return mtu;
	/* A sender's flow label of 0 needs no saving. The last check, on output, is exact. */
	if (pkt->ipv6 && hop->op_count && hop->ops[0].kind != TEPLANE_OP_PUSH_CLEAR &&
	    !te_ipv6_label(pkt->skb))
		mtu += TE_STACK_STEP;
	if (size <= mtu || (pkt->ipv6 && mtu < IPV6_MIN_MTU))
		return 0;
	return pkt->gso && te_gso_fits(pkt->skb, mtu) ? 0 : mtu;
}

/* What the kernel does to a packet before its forward hook. Returns a drop reason. */
static int te_filter_prepare(struct te_ctx *ctx, const struct dst_entry *dst)
{
	unsigned int mtu = te_filter_exceeded_mtu(ctx, dst_metric_raw(dst, RTAX_MTU));
	struct te_packet *pkt = &ctx->pkt;
	struct sk_buff *skb = pkt->skb;
	int reason;

	if (te_hop_limit(pkt) <= 1)
		return TEPLANE_DROP_HOP_LIMIT;
	if (mtu) {
		/* If the packet goes back to IP, that needs its control block. */
		if (!te_error_is_kernels(ctx, TEPLANE_DROP_TOO_BIG))
			te_skb_cb(skb)->icmp_info = mtu;
		return TEPLANE_DROP_TOO_BIG;
	}
	reason = te_packet_make_writable(pkt) ?: te_lower_hop_limit(pkt, dst->dev);
	if (reason)
		return reason;
	skb_forward_csum(skb);
	if (!pkt->ipv6) {
		IPCB(skb)->flags |= IPSKB_FORWARDED;
		te_ipv4_set_priority(skb, dst->dev);
	}
	return TE_OK;
}

/* NAT may replace a packet's route, so this is done before each use. */
static void te_skb_set_route(struct sk_buff *skb, struct dst_entry *dst)
{
	skb_dst_drop(skb);
	skb_dst_set_noref(skb, dst);
}

/* Returns false if the hooks have taken the packet, and leaves the context with none. */
static bool te_filter_run_hooks(struct te_ctx *ctx, struct dst_entry *dst, unsigned int hook)
{
	struct sk_buff *skb = ctx->pkt.skb;
	struct net_device *in = ctx->transit ? skb->dev : NULL;
	bool last = hook == NF_INET_POST_ROUTING;
	int result;

	te_skb_set_route(skb, dst);
	if (last)
		skb->dev = dst->dev;
	result = nf_hook(ctx->pkt.ipv6 ? NFPROTO_IPV6 : NFPROTO_IPV4, hook, dev_net(dst->dev), NULL,
			 skb, in, dst->dev, last ? te_filter_postrouted : te_filter_forwarded);
	if (result == 1)
		return true;
	if (result < 0)
		te_stats_add(ctx->te->stats, TEPLANE_DROP_NETFILTER, ctx->pkt.count);
	ctx->pkt.skb = NULL;
	return false;
}

static int te_filter_finish(struct te_ctx *ctx, struct dst_entry *dst)
{
	unsigned int size = te_filter_fragment_size(&ctx->pkt);
	struct sk_buff *skb = ctx->pkt.skb;
	int reason = te_packet_check_again(&ctx->pkt);

	ctx->filter = TE_FILTER_DONE;
	if (reason)
		return te_drop_silently(ctx, reason);
	if (unlikely(size) && (!ctx->pkt.ipv6 || skb->len > size)) {
		te_skb_set_route(skb, dst);
		return TE_REFRAGMENT;
	}
	skb_dst_drop(skb);
	/* TE_RECIRCULATE gives the packet this as its Ethernet header. */
	te_skb_cb(skb)->eth = (struct ethhdr){};
	return TE_ACTIONS;
}

static void te_filter_note_hop(const struct te_ctx *ctx)
{
	const struct sk_buff *skb = ctx->pkt.skb;
	struct te_filter_cb *cb = te_filter_cb(skb);

	cb->device = ctx->te->dev->ifindex;
	cb->hop = te_filter_hop_id(ctx->path.hop);
	cb->dscp = (ctx->pkt.ipv6 ? ipv6_get_dsfield(te_ipv6_header(skb)) :
				    ipv4_get_dsfield(te_ipv4_header(skb))) >> 2;
}

/* The stage TE_FILTER. An ICMP error of ours passes the output hook, in place of forward. */
int te_filter(struct te_ctx *ctx)
{
	struct dst_entry *dst = te_filter_route(ctx);
	int reason = dst ? TE_OK : TEPLANE_DROP_NO_MEMORY;

	if (!reason && ctx->filter == TE_FILTER_PREROUTED && ctx->transit)
		reason = te_filter_prepare(ctx, dst);
	if (reason)
		return te_drop(reason);
	/* From here on, the packet cannot be handed back. */
	ctx->copy = true;
	ctx->tentative = false;
	if (unlikely(ctx->recorder))
		return te_filter_finish(ctx, dst);

	if (ctx->filter == TE_FILTER_PREROUTED)
		te_filter_note_hop(ctx);
	if (ctx->filter == TE_FILTER_PREROUTED && (ctx->transit || !ctx->skips_output) &&
	    !te_filter_run_hooks(ctx, dst, ctx->transit ? NF_INET_FORWARD : NF_INET_LOCAL_OUT))
		return TE_CONSUME;
	if (ctx->filter != TE_FILTER_POSTROUTED &&
	    !te_filter_run_hooks(ctx, dst, NF_INET_POST_ROUTING))
		return TE_CONSUME;
	return te_filter_finish(ctx, dst);
}
