// SPDX-License-Identifier: GPL-2.0
#include <net/ipv6.h>

#define ECN_CE 3

/* As the kernel's does, it may return an offset beyond the packet. */
int ipv6_skip_exthdr(const struct sk_buff *skb, int offset, u8 *next, __be16 *frag_off)
{
	struct ipv6_opt_hdr header = { .nexthdr = *next };

	for (*frag_off = 0;;) {
		u8 type = header.nexthdr;

		if (type != IPPROTO_HOPOPTS && type != IPPROTO_ROUTING && type != IPPROTO_DSTOPTS &&
		    type != IPPROTO_FRAGMENT && type != IPPROTO_AH && type != IPPROTO_NONE) {
			*next = type;
			return offset;
		}
		if (type == IPPROTO_NONE || skb_copy_bits(skb, offset, &header, sizeof(header)))
			return -1;
		if (type != IPPROTO_FRAGMENT) {
			offset += type == IPPROTO_AH ? header.hdrlen * 4 + 8 : ipv6_optlen(&header);
			continue;
		}
		if (skb_copy_bits(skb, offset + sizeof(header), frag_off, sizeof(*frag_off)))
			return -1;
		if (*frag_off & htons(IP6_OFFSET)) {
			*next = type;
			return offset;
		}
		offset += 8;
	}
}

int iptunnel_handle_offloads(struct sk_buff *skb, int gso_type)
{
	if (!skb->encapsulation)
		skb->inner_network_header = skb->network_header;
	skb->encapsulation = skb_is_gso(skb) || skb->ip_summed == CHECKSUM_PARTIAL;
	if (!skb_is_gso(skb))
		return 0;
	skb_shinfo(skb)->gso_type |= gso_type;
	return skb_cow(skb, 0);
}

int iptunnel_pull_offloads(struct sk_buff *skb)
{
	skb->encapsulation = false;
	skb_shinfo(skb)->gso_type &= ~SKB_GSO_IPXIP6;
	return skb_is_gso(skb) ? skb_cow(skb, 0) : 0;
}

/* Refuses a mark of congestion that the inner packet cannot take. It copies no marks. */
int IP6_ECN_decapsulate(const struct ipv6hdr *outer, struct sk_buff *skb)
{
	u8 inner = skb->protocol == htons(ETH_P_IP) ? ip_hdr(skb)->tos :
						      ipv6_get_dsfield(ipv6_hdr(skb));

	return (ipv6_get_dsfield(outer) & ECN_CE) == ECN_CE && !(inner & ECN_CE) ? 2 : 0;
}
