// SPDX-License-Identifier: GPL-2.0
/* An ICMP error is made from a quote: a private copy of the start of the packet. Labels and outer
 * headers are taken off the quote until it is what the sender wrote, and the reported MTU is
 * lowered by their size.
 *
 * An error goes by our routes, or else by the kernel's. If neither has a route, it becomes an
 * onward error: it follows the packet's own path, to a router that has a route (RFC 3032, 2.3.2).
 *
 * Only the head and the tail of a tunnel know that it is a tunnel. A router between them answers
 * the outer source, and the head or the tail turns that answer into an error about the inner
 * packet. A router in between looks inside only to see whether the inner packet may be answered,
 * and how often.
 */
#include "conntrack.h"
#include "error.h"
#include "icmp.h"
#include "neighbour/gateway.h"
#include "nexthop/hop.h"
#include "nexthop/tunnel.h"
#include "state.h"

/* An onward error must fit every link, with any labels that it may yet be given. */
#define TE_ONWARD_MAX_LEN (IPV6_MIN_MTU - TE_MAX_OVERHEAD)

/* Returns false if there is no memory. */
static bool te_quote_init(struct te_packet *quote, const struct sk_buff *skb, unsigned int offset,
			  unsigned int len)
{
	struct sk_buff *copy = te_icmp_copy(skb, offset, len);

	if (copy)
		te_packet_init(quote, copy);
	return copy;
}

static void te_error_lower_mtu(struct te_error *error, unsigned int bytes)
{
	if (error->reason == TEPLANE_DROP_TOO_BIG)
		error->info -= min(error->info, bytes);
}

/* Takes the labels off an IPv6 quote. Sets *@tunnel if the quote's header may be the outer header
 * of a gpt push.
 */
static int te_quote_strip(struct te_packet *quote, struct te_error *error, bool *tunnel)
{
	int reason = te_stack_pull(quote);

	if (reason)
		return reason;
	*tunnel = te_gpt_is_possible(&quote->stack);
	te_error_lower_mtu(error, quote->stack.size);
	return te_stack_strip(quote);
}

static int te_quote_unwrap(struct te_packet *quote, struct te_error *error)
{
	u8 hop_limit = te_hop_limit(quote);
	int reason = te_gpt_pull(quote);

	if (reason)
		return reason;
	te_gpt_copy_hop_limit(quote, hop_limit);
	te_error_lower_mtu(error, sizeof(struct ipv6hdr));
	return TE_OK;
}

static struct te_tunnel *te_quote_tunnel(struct te_device *te, const struct te_packet *quote)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(quote->skb);
	struct te_tunnel_ends ends = { ip6h->saddr, ip6h->daddr };

	return te_tunnel_find(te, &ends);
}

/* Takes off the labels, and the outer headers of the tunnels that this router heads. */
static int te_quote_uncover(struct te_device *te, struct te_packet *quote, struct te_error *error)
{
	int reason = TE_OK;
	bool tunnel;

	while (!reason && quote->ipv6) {
		reason = te_quote_strip(quote, error, &tunnel);
		if (reason || !tunnel || !te_quote_tunnel(te, quote))
			break;
		reason = te_quote_unwrap(quote, error);
	}
	return reason;
}

/* Sends an error about @skb by our routes or the kernel's. Returns false if there is no route, or
 * the error cannot be built.
 */
static bool te_error_send_back(struct te_device *te, const struct sk_buff *skb,
			       struct te_error error, bool labelled)
{
	struct te_packet quote;

	if (!te_quote_init(&quote, skb, 0, skb->len))
		return false;
	if ((labelled && te_quote_uncover(te, &quote, &error)) ||
	    te_icmp_wrap(quote.skb, &error, IPV6_MIN_MTU)) {
		consume_skb(quote.skb);
		return false;
	}
	return te_icmp_route(te, quote.skb, &error);
}

/* Turns @quote into an onward error. If @may_have_labels is set, the error gets the quote's labels,
 * with TEPLANE_WORD_ONWARD in place of the sender's label.
 */
static int te_error_make_onward(struct te_packet *quote, struct te_error error,
				bool may_have_labels)
{
	__be32 words[TEPLANE_MAX_DEPTH] = { htonl(TEPLANE_WORD_ONWARD) }, label = 0;
	unsigned int i, count = 1;
	int reason;

	if (may_have_labels) {
		reason = te_stack_pull(quote);
		if (reason)
			return reason;
		label = te_ipv6_label(quote->skb);
		for (i = quote->stack.has_sender; i < quote->stack.count; i++)
			words[count++] = te_stack_header(te_ipv6_header(quote->skb))->words[i];
		te_error_lower_mtu(&error, quote->stack.size);
		reason = te_stack_strip(quote);
		if (reason)
			return reason;
	}
	reason = te_icmp_wrap(quote->skb, &error, TE_ONWARD_MAX_LEN);
	if (reason || !label)
		return reason;

	te_ipv6_set_label(te_ipv6_header(quote->skb), label);
	quote->stack = (struct te_stack){ .next = IPPROTO_ICMPV6 };
	quote->labelled = true;
	for (i = 0; i < count && !reason; i++)
		reason = te_stack_push(quote, words[i]);
	return reason;
}

/* Sends an error about the context's packet to the gateway that the packet was bound for. */
static bool te_error_send_onward(const struct te_ctx *about, struct te_error error)
{
	struct te_gateway *gateway = about->path.gateway;
	const struct sk_buff *skb = about->pkt.skb;
	struct te_packet quote;
	struct te_ctx ctx;

	/* With no via, the packet is on its last link, and no router would forward the error. */
	if (!gateway->via.family || !te_quote_init(&quote, skb, 0, skb->len))
		return false;
	/* It passes no NAT here, but its way back to the translated address does. */
	error.to = (struct in6_addr){};
	if (te_error_make_onward(&quote, error, about->pkt.labelled) ||
	    quote.skb->len > READ_ONCE(gateway->port->dev->mtu)) {
		kfree_skb(quote.skb);
		return false;
	}
	te_ctx_init(&ctx, about->te->self, quote.skb, false);
	ctx.pkt = quote;
	ctx.path = (struct te_path){ .gateway = gateway };
	te_resume(&ctx, TE_RESOLVE);
	return true;
}

/* Answers a packet that is being dropped for @reason, if the rules and the rate limits allow. */
void te_error_send(const struct te_ctx *ctx, enum teplane_drop reason)
{
	struct te_error error = { .reason = reason };
	const struct te_packet *pkt = &ctx->pkt;
	const struct sk_buff *skb = pkt->skb;
	struct te_device *te = ctx->te;
	struct te_inner inner;

	if (!te_icmp_is_due(reason, pkt->ipv6))
		return;
	error.in = dev_get_by_index_rcu(dev_net(te->dev), skb->skb_iif);
	inner = te_packet_inner(pkt);
	if (!error.in || !te_icmp_admit(te, skb, inner.offset, inner.ipv6, reason))
		return;
	if (reason == TEPLANE_DROP_TOO_BIG || reason == TEPLANE_DROP_BAD_OPTION)
		error.info = te_skb_cb(skb)->icmp_info;
	if (pkt->labelled && !inner.ipv6 && reason == TEPLANE_DROP_HOP_LIMIT)
		error.from_ipv4 = te_icmp_ipv4_source(error.in, 0);

	/* A packet that was held has lost its context, but still has its connection. */
	if (te_firewall_is_hooked(te, inner.ipv6) &&
	    (te_conntrack_ends(skb, inner.ipv6, &error.to, &(struct in6_addr){}) ||
	     ctx->filter >= TE_FILTER_PREROUTED))
		error.filtered = skb;

	if (te_error_send_back(te, skb, error, pkt->labelled) ||
	    (ctx->onward && te_error_send_onward(ctx, error)))
		te_stats_add(te->stats, TE_STAT_ICMP_SENT, 1);
}

/* Returns a next hop that pushes @tunnel and has a usable gateway, or NULL. Sets *@gateway to that
 * gateway.
 */
static const struct te_hop *te_tunnel_live_hop(const struct te_tunnel *tunnel,
					       struct te_gateway **gateway)
{
	unsigned int tries = TEPLANE_MAX_HOPS;
	const struct te_tunnel_user *user;

	list_for_each_entry_rcu(user, &tunnel->users, node) {
		if (!tries--)
			break;
		*gateway = READ_ONCE(user->hop->gateway);
		if (*gateway && te_gateway_usable(*gateway))
			return user->hop;
	}
	return NULL;
}

/* Sends the error down the tunnel that it is about, for the tail to relay. The error enters
 * TE_ACTIONS just after the gpt push, as a packet in that tunnel would. Consumes the quote if it
 * returns true.
 */
static bool te_error_send_to_tail(struct te_tunnel *tunnel, struct te_packet *quote,
				  struct te_error error)
{
	struct te_gateway *gateway;
	const struct te_hop *hop = te_tunnel_live_hop(tunnel, &gateway);
	unsigned int push = 0;
	struct te_ctx ctx;

	if (!hop)
		return false;
	while (hop->ops[push].tunnel != tunnel)
		push++;
	te_ipv6_set_label(te_ipv6_header(quote->skb), hop->ops[push].label);
	if (te_error_make_onward(quote, error, true))
		return false;

	te_ctx_init(&ctx, tunnel->te->self, quote->skb, false);
	ctx.pkt = *quote;
	ctx.set = hop->set->fwd;
	ctx.path = (struct te_path){ gateway, te_hop_fwd(hop) };
	ctx.next_op = push + 1;
	te_resume(&ctx, TE_ACTIONS);
	return true;
}

/* Returns the tunnel that an error addressed to @head is about. Returns NULL if the tunnel is not
 * ours, or the error may not be relayed.
 */
static struct te_tunnel *te_error_admit_relay(struct te_device *te, const struct in6_addr *head,
					      struct te_packet *quote, struct te_error *error)
{
	struct te_tunnel *tunnel;
	struct te_inner inner;
	bool possible;

	if (te_quote_strip(quote, error, &possible) || !possible ||
	    !ipv6_addr_equal(&te_ipv6_header(quote->skb)->saddr, head))
		return NULL;
	tunnel = te_quote_tunnel(te, quote);
	if (!tunnel)
		return NULL;
	inner = te_gpt_inner(quote->skb);
	if (!inner.offset ||
	    !te_icmp_admit(te, quote->skb, inner.offset, inner.ipv6, error->reason))
		return NULL;
	return tunnel;
}

/* If @skb is an error about a tunnel that this router heads, relays it (RFC 2473, 8). The labels in
 * its quote are trusted only if @from_domain says that @skb came from the label domain.
 */
void te_error_relay(struct te_device *te, const struct sk_buff *skb, const struct net_device *in,
		    bool from_domain)
{
	struct te_error error = { .in = in };
	int len = te_icmp_read(skb, &error);
	struct te_tunnel *tunnel;
	struct te_packet quote;

	if (len <= 0 || !te_quote_init(&quote, skb, TE_ICMP6_HEADERS, len))
		return;
	tunnel = te_error_admit_relay(te, &te_ipv6_header(skb)->daddr, &quote, &error);
	if (tunnel && te_error_send_back(te, quote.skb, error, true)) {
		consume_skb(quote.skb);
	} else if (!tunnel || !from_domain || !te_error_send_to_tail(tunnel, &quote, error)) {
		consume_skb(quote.skb);
		return;
	}
	te_stats_add(te->stats, TE_STAT_ICMP_SENT, 1);
}

/* Handles an onward error whose last label has been popped. The next hop leads to the destination
 * of the quoted packet, and not to its sender, so the error goes by a route if there is one.
 */
int te_error_popped(struct te_ctx *ctx)
{
	const struct sk_buff *skb = ctx->pkt.skb;
	struct te_error error = { .in = ctx->in->dev };
	struct sk_buff *copy;

	if (te_icmp_read(skb, &error) < 0)
		return te_drop(TEPLANE_DROP_BAD_STACK);
	copy = te_icmp_copy(skb, 0, skb->len);
	return copy && te_icmp_route(ctx->te, copy, &error) ? TE_CONSUME : TE_ACTIONS;
}

/* Turns an onward error about a tunnel into the quote of the inner packet. */
static int te_error_unpack(struct te_packet *pkt, struct te_error *error)
{
	struct sk_buff *skb = pkt->skb;
	int len, reason;

	reason = skb_linearize(skb) ? TEPLANE_DROP_NO_MEMORY : te_stack_strip(pkt);
	if (reason)
		return reason;
	len = te_icmp_read(skb, error);
	if (len < 0)
		return TEPLANE_DROP_BAD_STACK;
	__skb_pull(skb, TE_ICMP6_HEADERS);
	__skb_trim(skb, len);
	skb_reset_network_header(skb);
	skb->ip_summed = CHECKSUM_NONE;
	return te_quote_unwrap(pkt, error);
}

/* Handles an onward error at the tail of the tunnel that it is about, by turning it into an error
 * about the inner packet. The new error goes by a route if there is one, and otherwise follows the
 * inner packet's path.
 */
int te_error_at_tail(struct te_ctx *ctx)
{
	struct te_error error = { .in = ctx->in->dev };
	struct te_packet *pkt = &ctx->pkt;
	int reason = te_error_unpack(pkt, &error);

	if (reason)
		return te_drop(reason);
	if (te_error_send_back(ctx->te, pkt->skb, error, pkt->ipv6))
		return TE_CONSUME;
	reason = te_error_make_onward(pkt, error, pkt->ipv6);
	return reason ? te_drop(reason) : TE_ACTIONS;
}
