// SPDX-License-Identifier: GPL-2.0
/* ip_do_fragment() needs a kernel route, so this uses the helpers beneath it.
 *
 * In a tunnel it is the inner IPv4 packet that is fragmented, and each fragment gets the outer
 * headers. So a tunnel's head need not learn the path's MTU, and its tail need not reassemble.
 */
#include <linux/udp.h>
#include <net/ip.h>

#include "fragment.h"
#include "gpt.h"
#include "ipv4.h"

/* Only the first fragment has the options that are not marked as copied (RFC 791). */
static void te_fragment_blank_options(struct iphdr *iph, unsigned int header_len)
{
	u8 *option = (u8 *)(iph + 1), *end = (u8 *)iph + header_len;

	while (end - option > 1 && *option != IPOPT_END) {
		unsigned int len = *option == IPOPT_NOOP ? 1 : option[IPOPT_OLEN];

		if (!len || len > end - option)
			return;
		if (!IPOPT_COPIED(*option))
			memset(option, IPOPT_NOOP, len);
		option += len;
	}
}

static int te_fragment_check(struct sk_buff *skb, unsigned int mtu)
{
	unsigned int offset = (ntohs(ip_hdr(skb)->frag_off) & IP_OFFSET) * 8;
	int header_len = ip_hdrlen(skb);

	if (mtu < header_len + 8 || offset + skb->len > IP_MAX_MTU)
		return TEPLANE_DROP_BAD_HEADER;
	/* No device can finish a checksum that spans fragments. */
	if (skb->ip_summed == CHECKSUM_PARTIAL &&
	    (skb_checksum_start_offset(skb) < header_len || skb_csum_hwoffload_help(skb, 0)))
		return TEPLANE_DROP_BAD_OFFLOAD;
	return TE_OK;
}

/* @outer_len bytes of outer headers have been pulled off @skb. */
static int te_fragment_split(struct sk_buff *skb, unsigned int mtu, unsigned int headroom,
			     unsigned int outer_len, struct sk_buff **parts)
{
	unsigned int header_len = ip_hdrlen(skb);
	struct sk_buff **tail = parts;
	struct ip_frag_state state;

	*parts = NULL;
	ip_frag_init(skb, header_len, headroom + outer_len, mtu - header_len, false, &state);
	while (state.left) {
		struct sk_buff *fragment = ip_frag_next(skb, &state);

		if (IS_ERR(fragment)) {
			kfree_skb_list(*parts);
			return TEPLANE_DROP_NO_MEMORY;
		}
		memcpy(__skb_push(fragment, outer_len), skb->data - outer_len, outer_len);
		skb_reset_network_header(fragment);
		te_gpt_set_lengths(fragment, outer_len);
		te_fragment_blank_options(ip_hdr(skb), header_len);
		*tail = fragment;
		tail = &fragment->next;
	}
	return TE_OK;
}

/* The packet must be writable, must not be GSO, and must have passed te_may_fragment(). */
int te_fragment(const struct te_packet *pkt, unsigned int mtu, unsigned int headroom,
		struct sk_buff **parts)
{
	unsigned int outer_len = te_packet_inner(pkt).offset;
	struct sk_buff *skb = pkt->skb;
	int reason = TE_OK;

	/* ip_frag_next() has a BUG() for data that is in a device's memory. */
	if (!skb_frags_readable(skb))
		return TEPLANE_DROP_BAD_OFFLOAD;
	if (mtu < outer_len)
		return TEPLANE_DROP_TOO_BIG;
	if (outer_len) {
		if (!pskb_may_pull(skb, outer_len + sizeof(struct iphdr)))
			return TEPLANE_DROP_NO_MEMORY;
		__skb_pull(skb, outer_len);
		skb_reset_network_header(skb);
		reason = te_ipv4_check_slow(skb);
		mtu -= outer_len;
	}
	return reason ?: te_fragment_check(skb, mtu) ?:
	       te_fragment_split(skb, mtu, headroom, outer_len, parts);
}

bool te_may_fragment(const struct te_packet *pkt)
{
	struct te_inner inner = te_packet_inner(pkt);
	struct iphdr iph;

	return !inner.ipv6 && !skb_copy_bits(pkt->skb, inner.offset, &iph, sizeof(iph)) &&
	       !(iph.frag_off & htons(IP_DF));
}

bool te_gso_fits(const struct sk_buff *skb, unsigned int mtu)
{
	/* For UDP inside a tunnel, the kernel leaves the UDP header out of a segment's length. */
	if (skb->encapsulation && skb_shinfo(skb)->gso_type & SKB_GSO_UDP_L4)
		mtu -= sizeof(struct udphdr);
	return skb_gso_validate_network_len(skb, mtu);
}

/* Each segment gets a copy of the Ethernet header too, in case it goes to the kernel. */
int te_segment(struct sk_buff *skb, struct sk_buff **parts)
{
	struct sk_buff *segment, *next;

	/* Data in a device's memory would be copied as zeros, with checksums to match. */
	if (!skb_frags_readable(skb))
		return TEPLANE_DROP_BAD_OFFLOAD;
	if (skb_cow(skb, ETH_HLEN))
		return TEPLANE_DROP_NO_MEMORY;
	__skb_push(skb, ETH_HLEN);
	*parts = skb_gso_segment(skb, 0);
	if (IS_ERR_OR_NULL(*parts))
		return TEPLANE_DROP_BAD_OFFLOAD;
	skb_list_walk_safe(*parts, segment, next) {
		skb_gso_reset(segment);
		__skb_pull(segment, ETH_HLEN);
	}
	return TE_OK;
}
