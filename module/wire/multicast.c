// SPDX-License-Identifier: GPL-2.0
#include <linux/igmp.h>
#include <linux/inetdevice.h>

#include "ethernet.h"
#include "multicast.h"

/* IGMP and MLD reports are addressed to the group, but are meant for this router. MLD needs no
 * test of its own, because its source is link-local or unspecified.
 */
bool te_multicast_is_routable(const struct te_packet *pkt)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);
	const struct iphdr *iph = te_ipv4_header(pkt->skb);

	if (!te_header_has_routable_group(pkt->skb->data, pkt->ipv6))
		return false;
	if (pkt->ipv6)
		return !ipv6_addr_any(&ip6h->saddr) && !te_ipv6_is_link_local(&ip6h->saddr);
	return iph->protocol != IPPROTO_IGMP && iph->saddr != htonl(INADDR_ANY) &&
	       !ipv4_is_linklocal_169(iph->saddr);
}

static bool te_ipv4_is_joined(const struct in_device *in_dev, __be32 group)
{
	const struct ip_mc_list *mc = in_dev ? rcu_dereference(in_dev->mc_list) : NULL;

	while (mc && mc->multiaddr != group)
		mc = rcu_dereference(mc->next_rcu);
	return mc;
}

static bool te_ipv6_is_joined(const struct inet6_dev *idev, const struct in6_addr *group)
{
	const struct ifmcaddr6 *mc = idev ? rcu_dereference(idev->mc_list) : NULL;

	while (mc && !ipv6_addr_equal(&mc->mca_addr, group))
		mc = rcu_dereference(mc->next);
	return mc;
}

/* Whether the router has joined the packet's group on @dev. The kernel's functions for this are
 * not exported. Source filters are left to the kernel, which applies them on receipt.
 */
bool te_multicast_is_joined(const struct te_packet *pkt, const struct net_device *dev)
{
	if (pkt->ipv6)
		return te_ipv6_is_joined(__in6_dev_get(dev), &te_ipv6_header(pkt->skb)->daddr);
	return te_ipv4_is_joined(__in_dev_get_rcu(dev), te_ipv4_header(pkt->skb)->daddr);
}

/* The group's Ethernet address, as from te_mac_word(). */
u64 te_multicast_mac(const struct te_packet *pkt)
{
	u8 mac[sizeof(u64)] = {};

	if (pkt->ipv6)
		ipv6_eth_mc_map(&te_ipv6_header(pkt->skb)->daddr, mac);
	else
		ip_eth_mc_map(te_ipv4_header(pkt->skb)->daddr, mac);
	return te_mac_word(mac);
}
