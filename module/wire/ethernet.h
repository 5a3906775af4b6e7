/* SPDX-License-Identifier: GPL-2.0 */
/* The Ethernet header, which lies just before skb->data. */
#ifndef _TE_WIRE_ETHERNET_H
#define _TE_WIRE_ETHERNET_H

#include <linux/etherdevice.h>
#include <linux/if_vlan.h>
#include <linux/ipv6.h>
#include <net/dst.h>

/* An Ethernet address as one word, which is never 0. Reads two bytes past the address. */
static inline u64 te_mac_word(const u8 *mac)
{
	return get_unaligned_le64(mac) | BIT_ULL(63);
}

/* @dest comes from te_mac_word(). The headroom must be writable. */
static inline void te_eth_write(struct sk_buff *skb, u64 dest, const u8 *source)
{
	struct ethhdr *eth = (struct ethhdr *)skb->data - 1;
	__be16 protocol = skb->protocol;

	/* The source address overwrites the last two bytes of @dest. */
	put_unaligned_le64(dest, eth);
	ether_addr_copy(eth->h_source, source);
	eth->h_proto = protocol;
}

/* Label operations move the IP header, and may overwrite the Ethernet header. Given a @saved copy
 * of that, this makes the packet look as if it had arrived as it is now.
 */
static inline int te_eth_restore(struct sk_buff *skb, const struct ethhdr *saved)
{
	if (skb_cow(skb, ETH_HLEN))
		return -ENOMEM;
	skb_set_mac_header(skb, -ETH_HLEN);
	skb_reset_mac_len(skb);
	*eth_hdr(skb) = *saved;
	eth_hdr(skb)->h_proto = skb->protocol;
	skb_forward_csum(skb);
	skb_dst_drop(skb);
	return 0;
}

/* True if the frame belongs to a VLAN. A priority tag, with ID 0, names none. */
static inline bool te_eth_has_vlan(const struct sk_buff *skb)
{
	return unlikely(skb_vlan_tag_present(skb)) && skb_vlan_tag_get_id(skb);
}

static inline bool te_skb_was_decrypted(const struct sk_buff *skb)
{
#ifdef CONFIG_XFRM
	return skb_ext_exist(skb, SKB_EXT_SEC_PATH);
#else
	return false;
#endif
}

/* IPsec and SRv6 take a packet out of their tunnel and receive it again on the same interface.
 * IPsec leaves a sec_path on it. SRv6 leaves the outer IPv6 header in the MAC header's length.
 * Older kernels leave GRE's outer headers there too, but those are shorter.
 */
static inline bool te_skb_was_decapsulated(const struct sk_buff *skb)
{
	return unlikely(te_skb_was_decrypted(skb)) ||
	       unlikely(skb->mac_len >= sizeof(struct ipv6hdr));
}

#endif
