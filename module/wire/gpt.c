// SPDX-License-Identifier: GPL-2.0
#include <net/inet_ecn.h>
#include <net/ip_tunnels.h>

#include "gpt.h"
#include "ipv4.h"

/* Finds the innermost packet of a labelled packet. An inner packet with a flow label and no label
 * stack may be in a host's own tunnel, so its flow label does not count towards the depth.
 */
struct te_inner te_gpt_inner(const struct sk_buff *skb)
{
	struct te_inner inner = { .ipv6 = true };
	struct te_stack stack;
	unsigned int offset;
	__be32 first_word;

	while (inner.depth < TEPLANE_MAX_DEPTH && !te_stack_read(skb, inner.offset, &stack)) {
		bool tunnel = te_gpt_is_possible(&stack), ipv6 = stack.next == IPPROTO_IPV6;

		if (!inner.depth || stack.count || tunnel)
			inner.depth += 1 + te_stack_depth(&stack);
		offset = inner.offset + sizeof(struct ipv6hdr) + stack.size;
		if (!tunnel || skb->len < offset + te_header_len(ipv6) ||
		    skb_copy_bits(skb, offset, &first_word, sizeof(first_word)))
			break;
		inner.offset = offset;
		inner.ipv6 = ipv6;
		if (!ipv6 || !(first_word & IPV6_FLOWLABEL_MASK))
			break;
	}
	return inner;
}

/* Sets the payload lengths of the outer headers from skb->len. The headers must be linear and
 * valid.
 */
void te_gpt_set_lengths(struct sk_buff *skb, unsigned int inner_offset)
{
	unsigned int offset = 0;

	while (offset < inner_offset) {
		struct ipv6hdr *ip6h = (struct ipv6hdr *)(skb->data + offset);

		offset += sizeof(*ip6h);
		ip6h->payload_len = htons(skb->len - offset);
		if (ip6h->nexthdr == NEXTHDR_HOP)
			offset += ipv6_optlen((struct ipv6_opt_hdr *)(ip6h + 1));
	}
}

/* Offloads can describe one inner header. A checksum that lies deeper is computed now. */
static int te_gpt_prepare_offloads(struct sk_buff *skb)
{
	if (skb->ip_summed == CHECKSUM_PARTIAL && !skb_is_gso(skb)) {
		if (!skb->encapsulation)
			skb_set_transport_header(skb, skb_checksum_start_offset(skb));
		else if (skb_csum_hwoffload_help(skb, 0))
			return TEPLANE_DROP_BAD_OFFLOAD;
	}
	return iptunnel_handle_offloads(skb, SKB_GSO_IPXIP6) ? TEPLANE_DROP_NO_MEMORY : TE_OK;
}

/* The packet must be writable, and have the headroom for an outer header. */
int te_gpt_wrap(struct te_packet *pkt, __be32 label, const struct te_tunnel_ends *ends,
		u8 hop_limit)
{
	struct sk_buff *skb = pkt->skb;
	u8 tclass = pkt->ipv6 ? ipv6_get_dsfield(ipv6_hdr(skb)) : ipv4_get_dsfield(ip_hdr(skb));
	u8 proto = pkt->ipv6 ? IPPROTO_IPV6 : IPPROTO_IPIP;
	unsigned int len = skb->len;
	struct ipv6hdr *outer;
	int reason;

	reason = len > IPV6_MAXPLEN ? TEPLANE_DROP_TOO_LONG : te_gpt_prepare_offloads(skb);
	if (reason)
		return reason;
	skb_set_inner_ipproto(skb, proto);
	skb_reset_transport_header(skb);
	outer = __skb_push(skb, sizeof(*outer));
	skb_reset_network_header(skb);
	skb->protocol = htons(ETH_P_IPV6);

	ip6_flow_hdr(outer, tclass, label);
	outer->payload_len = htons(len);
	outer->nexthdr = proto;
	outer->hop_limit = hop_limit;
	outer->saddr = ends->src;
	outer->daddr = ends->dst;

	pkt->ipv6 = true;
	pkt->labelled = true;
	pkt->stack = (struct te_stack){ .next = proto };
	return TE_OK;
}

/* Removes an outer header that has no stack. The inner header is left linear and writable. The
 * packet counts as unlabelled until the caller has parsed its stack.
 */
int te_gpt_pull(struct te_packet *pkt)
{
	struct sk_buff *skb = pkt->skb;
	u8 proto = te_ipv6_header(skb)->nexthdr;

	if (proto != IPPROTO_IPV6 && proto != IPPROTO_IPIP)
		return TEPLANE_DROP_BAD_OPERATION;
	if (!pskb_may_pull(skb, sizeof(struct ipv6hdr) + te_header_len(proto == IPPROTO_IPV6)))
		return TEPLANE_DROP_BAD_HEADER;
	if (skb_cow(skb, 0) || iptunnel_pull_offloads(skb))
		return TEPLANE_DROP_NO_MEMORY;
	__skb_pull(skb, sizeof(struct ipv6hdr));
	skb_reset_network_header(skb);

	pkt->ipv6 = proto == IPPROTO_IPV6;
	pkt->labelled = false;
	skb->protocol = htons(pkt->ipv6 ? ETH_P_IPV6 : ETH_P_IP);
	return TE_OK;
}

void te_gpt_copy_hop_limit(struct te_packet *pkt, u8 hop_limit)
{
	struct iphdr *iph = te_ipv4_header(pkt->skb);

	if (pkt->ipv6) {
		te_ipv6_header(pkt->skb)->hop_limit = hop_limit;
		return;
	}
	csum_replace2(&iph->check, htons(iph->ttl << 8), htons(hop_limit << 8));
	iph->ttl = hop_limit;
}

/* No router inside the tunnel has checked the inner packet. */
static int te_gpt_check_inner(const struct te_packet *pkt)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);

	if (!pkt->ipv6)
		return te_ipv4_check(pkt);
	if (!te_ipv6_is_routable(&ip6h->saddr) || te_ipv6_is_link_scoped(ip6h))
		return TEPLANE_DROP_MARTIAN;
	return te_ipv6_check(pkt);
}

/* te_gpt_pull() for a packet that is to be forwarded. */
int te_gpt_unwrap(struct te_packet *pkt)
{
	const struct ipv6hdr outer = *te_ipv6_header(pkt->skb);
	struct sk_buff *skb = pkt->skb;
	int reason;

	reason = te_gpt_pull(pkt) ?: te_gpt_check_inner(pkt) ?: te_packet_check_offload(pkt);
	if (reason)
		return reason;
	/* Drivers find the checksum that they are to compute by the transport header. */
	if (skb->ip_summed == CHECKSUM_PARTIAL && !pkt->gso)
		skb_set_transport_header(skb, skb_checksum_start_offset(skb));
	/* A congestion mark passes to the inner packet, if that is ECN-capable (RFC 6040). */
	if (IP6_ECN_decapsulate(&outer, skb) > 1)
		return TEPLANE_DROP_BAD_HEADER;
	te_gpt_copy_hop_limit(pkt, outer.hop_limit);
	skb_clear_hash(skb);
	return TE_OK;
}
