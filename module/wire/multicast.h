/* SPDX-License-Identifier: GPL-2.0 */
/* Multicast packets of either family. The IP header is linear. */
#ifndef _TE_WIRE_MULTICAST_H
#define _TE_WIRE_MULTICAST_H

#include "ipv4.h"
#include "ipv6.h"

bool te_multicast_is_routable(const struct te_packet *pkt);
bool te_multicast_is_joined(const struct te_packet *pkt, const struct net_device *dev);
u64 te_multicast_mac(const struct te_packet *pkt);

static inline bool te_packet_is_multicast(const struct te_packet *pkt)
{
	return pkt->ipv6 ? ipv6_addr_is_multicast(&te_ipv6_header(pkt->skb)->daddr) :
			   ipv4_is_multicast(te_ipv4_header(pkt->skb)->daddr);
}

static inline bool te_header_has_routable_group(const void *header, bool ipv6)
{
	return ipv6 ? te_ipv6_is_routable_group(&((const struct ipv6hdr *)header)->daddr) :
		      te_ipv4_is_routable_group(((const struct iphdr *)header)->daddr);
}

#endif
