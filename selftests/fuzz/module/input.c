// SPDX-License-Identifier: GPL-2.0
#include <linux/icmpv6.h>

#include "input.h"

#define MAX_LEN		(sizeof(struct ipv6hdr) + IPV6_MAXPLEN)
#define PLAIN_HEADROOM	256

static void mend_ipv4(struct iphdr *iph, unsigned int len, bool lengths, bool sums)
{
	if (lengths)
		iph->tot_len = htons(len);
	if (sums && iph->ihl * 4 <= len)
		ip_send_check(iph);
}

static void mend_icmp(const struct ipv6hdr *ip6h, struct icmp6hdr *icmp, unsigned int len)
{
	icmp->icmp6_cksum = 0;
	icmp->icmp6_cksum = csum_ipv6_magic(&ip6h->saddr, &ip6h->daddr, len, IPPROTO_ICMPV6,
					    csum_partial(icmp, len, 0));
}

/* Few mutations would get past a length or a checksum by themselves. */
static void mend(struct input *input, u8 *packet, unsigned int len, int lengths)
{
	struct ipv6hdr *ip6h = (struct ipv6hdr *)packet;
	bool sums = !input->is.raw_sums;
	unsigned int at = sizeof(*ip6h);
	u8 next;

	if (len >= sizeof(struct iphdr) && *packet >> 4 == 4)
		mend_ipv4((struct iphdr *)packet, len, lengths > 0, sums);
	if (len < at || ip6h->version != 6)
		return;
	if (lengths > 0)
		ip6h->payload_len = htons(len - at);
	next = ip6h->nexthdr;
	if (next == NEXTHDR_HOP && len >= at + sizeof(struct ipv6_opt_hdr)) {
		next = packet[at];
		at += ipv6_optlen((struct ipv6_opt_hdr *)(packet + at));
	}
	if (len < at + sizeof(struct icmp6hdr))
		return;
	if (next == IPPROTO_IPV6 || next == IPPROTO_IPIP)
		mend(input, packet + at, len - at, lengths - 1);
	else if (next == IPPROTO_ICMPV6 && sums)
		mend_icmp(ip6h, (struct icmp6hdr *)(packet + at), len - at);
}

bool input_read(struct input *input, const u8 *data, size_t size)
{
	static u8 packet[MAX_LEN];

	if (size <= sizeof(input->is) || size > MAX_LEN / 2)
		return false;
	memcpy(&input->is, data, sizeof(input->is));
	size -= sizeof(input->is);
	input->len = input->is.huge ? MAX_LEN - input->is.padding : size + input->is.padding * 8;
	input->packet = memcpy(packet, data + sizeof(input->is), size);
	memset(packet + size, 0, input->len - size);
	mend(input, packet, input->len, input->is.mended);
	/* The kernel refuses a checksum that lies outside the packet. */
	input->is.partial &= input->is.csum_start + sizeof(__sum16) <= input->len;
	return true;
}

struct sk_buff *input_skb(const struct input *input, bool plain)
{
	const struct input_settings *is = &input->is;
	unsigned int linear = max_t(int, is->linear, is->partial * (is->csum_start + 2));
	bool ipv6 = (*input->packet >> 4 == 6) != is->wrong_type;
	struct sk_buff *skb;

	/* Bytes that nothing has written will differ between the two. */
	skb_heap.junk = plain ? 0x00 : 0xa5;
	skb_heap.fail_in = 0;
	if (plain || linear == U8_MAX || linear > input->len)
		linear = input->len;
	skb = skb_make(input->packet, input->len, plain ? PLAIN_HEADROOM : ETH_HLEN + is->headroom,
		       linear, !plain && is->cloned);
	skb_set_mac_header(skb, -ETH_HLEN);
	skb_reset_network_header(skb);
	skb->protocol = htons(ipv6 ? ETH_P_IPV6 : ETH_P_IP);
	skb->pkt_type = is->to_group ? PACKET_MULTICAST : PACKET_HOST;
	skb->ip_summed = is->partial ? CHECKSUM_PARTIAL : CHECKSUM_NONE;
	skb->csum_start = skb_headroom(skb) + is->csum_start;
	if (is->gso)
		*skb_shinfo(skb) = (struct skb_shared_info){ is->gso_type, .gso_size = 1000 };
	if (!plain && is->short_of_memory)
		skb_heap.fail_in = 1 + is->failure;
	return skb;
}
