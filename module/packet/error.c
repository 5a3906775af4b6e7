// SPDX-License-Identifier: GPL-2.0
/* An error is made from a quote: a private copy of the start of the packet, which is taken
 * back step by step to what its sender wrote. Each step lowers the MTU by what it removes.
 *
 * Only the head and the tail of a tunnel know that it is one. A router between them answers
 * the outer source, and the head or the tail makes of that an error about the inner packet.
 * It looks inside only to see whether that one may be answered, and how often.
 */
#include "error.h"
#include "icmp.h"
#include "label/gpt.h"
#include "label/tunnel.h"
#include "neighbour/resolve.h"
#include "trip.h"

/* With any labels that it may yet be given, an error that travels onward fits every link. */
#define TE_ONWARD_MAX_LEN (IPV6_MIN_MTU - TE_MAX_OVERHEAD)

static void te_error_allow_for(struct te_error *error, unsigned int bytes)
{
	if (error->reason == TEPLANE_DROP_TOO_BIG)
		error->info -= min(error->info, bytes);
}

static int te_quote_strip(struct sk_buff *quote, struct te_error *error, struct te_stack *stack)
{
	int verdict = te_stack_strip(quote, stack);

	if (!verdict)
		te_error_allow_for(error, stack->size);
	return verdict;
}

static int te_quote_unwrap(struct sk_buff *quote, struct te_error *error)
{
	u8 hop_limit = te_ipv6_header(quote)->hop_limit;
	int verdict = te_gpt_pull(quote);

	if (verdict)
		return verdict;
	te_gpt_copy_hop_limit(quote, hop_limit);
	te_error_allow_for(error, sizeof(struct ipv6hdr));
	return TE_OK;
}

static struct te_tunnel *te_quote_tunnel(struct te_device *te, const struct sk_buff *quote,
					 const struct te_stack *stack)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(quote);
	struct te_tunnel_ends ends = { ip6h->saddr, ip6h->daddr };

	return te_gpt_is_possible(stack) ? te_tunnel_find(te, &ends) : NULL;
}

/* Takes off the labels, and the tunnels that this router heads. */
static int te_quote_uncover(struct te_device *te, struct sk_buff *quote, struct te_error *error)
{
	struct te_stack stack;
	int verdict = TE_OK;

	while (!verdict && te_skb_is_ipv6(quote)) {
		verdict = te_quote_strip(quote, error, &stack);
		if (verdict || !te_quote_tunnel(te, quote, &stack))
			break;
		verdict = te_quote_unwrap(quote, error);
	}
	return verdict;
}

/* Sends the error by our routes or the kernel's. Returns false if neither has a way. */
static bool te_error_return(struct te_device *te, const struct sk_buff *skb, struct te_error error,
			    bool labelled)
{
	struct sk_buff *quote = te_icmp_copy(skb, 0, skb->len);

	if (!quote || (labelled && te_quote_uncover(te, quote, &error)) ||
	    te_icmp_wrap(quote, &error, IPV6_MIN_MTU)) {
		consume_skb(quote);
		return false;
	}
	return te_icmp_route(te, quote, error.in);
}

/* Turns a quote, which may be @stacked, into an error that follows it (RFC 3032, 2.3.2). The
 * error gets the quote's labels, with the mark of an onward error in place of the sender's.
 */
static int te_error_make_onward(struct sk_buff *quote, struct te_error error, bool stacked)
{
	__be32 label = stacked ? te_ipv6_label(quote) : 0;
	struct te_stack stack = { .words = { TEPLANE_WORD_ONWARD }, .count = 1 }, old;
	unsigned int i;
	int verdict;

	verdict = stacked ? te_quote_strip(quote, &error, &old) : TE_OK;
	verdict = verdict ?: te_icmp_wrap(quote, &error, TE_ONWARD_MAX_LEN);
	if (verdict || !label)
		return verdict;

	for (i = te_stack_has_sender(&old); i < old.count; i++)
		stack.words[stack.count++] = old.words[i];
	stack.next = IPPROTO_ICMPV6;
	te_ipv6_set_label(quote, label);
	return te_stack_write(quote, &stack);
}

static bool te_error_send_onward(const struct sk_buff *skb, struct te_error error, bool labelled,
				 struct te_gateway *gateway)
{
	struct sk_buff *quote;

	/* On a link that delivers, there is no router to take it further. */
	if (!gateway->via.family)
		return false;
	quote = te_icmp_copy(skb, 0, skb->len);
	if (!quote || te_error_make_onward(quote, error, labelled) ||
	    quote->len > READ_ONCE(gateway->port->dev->mtu)) {
		kfree_skb(quote);
		return false;
	}
	te_resolve_transmit(gateway, quote, te_amount_of(quote));
	return true;
}

/* Answers @skb, which starts at its network header, if the rules allow. */
void te_error_send(struct te_device *te, const struct sk_buff *skb, enum teplane_drop reason,
		   bool labelled, struct te_gateway *onward)
{
	struct te_error error = { .reason = reason };
	struct te_inner inner;

	if (!te_icmp_is_due(reason, te_skb_is_ipv6(skb)))
		return;
	error.in = dev_get_by_index_rcu(dev_net(te->dev), skb->skb_iif);
	inner = te_inner_of(skb, labelled);
	if (!error.in || !te_icmp_admit(te, skb, inner.offset, inner.ipv6, reason))
		return;
	if (reason == TEPLANE_DROP_TOO_BIG || reason == TEPLANE_DROP_BAD_OPTION)
		error.info = te_skb_cb(skb)->icmp_info;
	if (labelled && !inner.ipv6 && reason == TEPLANE_DROP_HOP_LIMIT)
		error.from_ipv4 = te_icmp_ipv4_source(error.in, 0);

	if (te_error_return(te, skb, error, labelled) ||
	    (onward && te_error_send_onward(skb, error, labelled, onward)))
		te_tallies_add(te->tallies, TE_TALLY_ICMP_SENT, 1);
}

/* Sends the error down the tunnel that it is about, for the tail to relay. Consumes @quote. */
static bool te_error_send_to_tail(struct te_tunnel *tunnel, struct sk_buff *quote,
				  struct te_error error)
{
	struct te_packet pkt = { .skb = quote, .te = tunnel->te, .ipv6 = true, .labelled = true };
	unsigned int tries = TEPLANE_MAX_HOPS;
	const struct te_tunnel_user *user;

	list_for_each_entry_rcu(user, &tunnel->users, node) {
		const struct te_hop *hop = user->hop;
		struct te_path path = { .gateway = READ_ONCE(hop->gateway), .hop = hop };
		const struct te_op *op = hop->ops;

		if (!tries--)
			break;
		if (!path.gateway || !te_gateway_usable(path.gateway))
			continue;
		while (op->tunnel != tunnel)
			op++;
		te_ipv6_set_label(quote, op->label);
		if (te_error_make_onward(quote, error, true))
			break;
		te_trip(pkt, path, op - hop->ops + 1);
		return true;
	}
	kfree_skb(quote);
	return false;
}

/* The tunnel that an error to @head is about, if it is ours and the error may be passed on. */
static struct te_tunnel *te_error_admit_relay(struct te_device *te, const struct in6_addr *head,
					      struct sk_buff *quote, struct te_error *error)
{
	struct te_tunnel *tunnel;
	struct te_stack stack;
	struct te_inner inner;

	if (te_quote_strip(quote, error, &stack) ||
	    !ipv6_addr_equal(&te_ipv6_header(quote)->saddr, head))
		return NULL;
	tunnel = te_quote_tunnel(te, quote, &stack);
	if (!tunnel)
		return NULL;
	inner = te_gpt_inner(quote);
	if (!inner.offset || !te_icmp_admit(te, quote, inner.offset, inner.ipv6, error->reason))
		return NULL;
	return tunnel;
}

/* If @skb is an error about a tunnel that this router heads, passes it on (RFC 2473, 8). The
 * labels in its quote are used only if it came in @from_domain.
 */
void te_error_relay(struct te_device *te, const struct sk_buff *skb, const struct net_device *in,
		    bool from_domain)
{
	struct te_error error = { .in = in };
	struct te_tunnel *tunnel;
	struct sk_buff *quote;
	bool sent;
	int len;

	len = te_icmp_read(skb, &error);
	quote = len > 0 ? te_icmp_copy(skb, TE_ICMP6_HEADERS, len) : NULL;
	if (!quote)
		return;
	tunnel = te_error_admit_relay(te, &te_ipv6_header(skb)->daddr, quote, &error);
	if (!tunnel) {
		consume_skb(quote);
		return;
	}

	sent = te_error_return(te, quote, error, true);
	if (!sent && from_domain)
		sent = te_error_send_to_tail(tunnel, quote, error);
	else
		consume_skb(quote);
	te_tallies_add(te->tallies, TE_TALLY_ICMP_SENT, sent);
}

static const struct net_device *te_error_in(const struct te_packet *pkt)
{
	return pkt->in ? pkt->in->dev : pkt->te->dev;
}

/* It has lost its last label. The next hop leads to the destination of the packet that it is
 * about, so the routes come first.
 */
int te_error_turn(struct te_packet *pkt)
{
	struct te_error error = {};
	struct sk_buff *copy;

	if (te_icmp_read(pkt->skb, &error) < 0)
		return TEPLANE_DROP_BAD_STACK;
	copy = te_icmp_copy(pkt->skb, 0, pkt->skb->len);
	if (!copy || !te_icmp_route(pkt->te, copy, te_error_in(pkt)))
		return TE_OK;
	consume_skb(pkt->skb);
	return TE_TAKEN;
}

/* It has reached the tail of the tunnel that it is about, and becomes an error about the inner
 * packet. That goes by the routes if it can, and else takes the inner packet's place.
 */
int te_error_decap(struct te_packet *pkt)
{
	struct te_error error = { .in = te_error_in(pkt) };
	struct sk_buff *skb = pkt->skb;
	struct te_stack stack;
	int len, verdict;

	verdict = skb_linearize(skb) ? TEPLANE_DROP_NO_MEMORY : te_stack_strip(skb, &stack);
	if (verdict)
		return verdict;
	len = te_icmp_read(skb, &error);
	if (len < 0)
		return TEPLANE_DROP_BAD_STACK;
	__skb_pull(skb, TE_ICMP6_HEADERS);
	__skb_trim(skb, len);
	skb_reset_network_header(skb);
	skb->ip_summed = CHECKSUM_NONE;
	verdict = te_quote_unwrap(skb, &error);
	if (verdict)
		return verdict;

	pkt->ipv6 = te_skb_is_ipv6(skb);
	if (te_error_return(pkt->te, skb, error, pkt->ipv6)) {
		consume_skb(skb);
		return TE_TAKEN;
	}
	pkt->labelled = pkt->ipv6 && te_ipv6_label(skb);
	return te_error_make_onward(skb, error, pkt->ipv6);
}
