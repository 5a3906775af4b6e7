/* SPDX-License-Identifier: GPL-2.0 */
/* RSVP's Path messages are addressed to the far end, and are for every router on the way. */
#ifndef _TE_PACKET_ALERT_H
#define _TE_PACKET_ALERT_H

#include "ipv6.h"

#define TE_ALERT_RSVP	1

/* True if RSVP follows a hop-by-hop header that has its Router Alert (RFC 2711). */
static inline bool te_alert_is_present(const struct sk_buff *skb)
{
	unsigned int at = sizeof(struct ipv6hdr), end;
	u8 bytes[4];

	if (te_ipv6_header(skb)->nexthdr != NEXTHDR_HOP || skb_copy_bits(skb, at, bytes, 2) ||
	    bytes[0] != IPPROTO_RSVP)
		return false;
	end = at + 8 * (bytes[1] + 1);
	at += 2;
	while (at + sizeof(bytes) <= end && !skb_copy_bits(skb, at, bytes, sizeof(bytes))) {
		if (bytes[0] == IPV6_TLV_ROUTERALERT)
			return bytes[1] == 2 && !bytes[2] && bytes[3] == TE_ALERT_RSVP;
		at += bytes[0] == IPV6_TLV_PAD1 ? 1 : 2 + bytes[1];
	}
	return false;
}

rx_handler_result_t te_alert_deliver(const struct te_port *port, struct sk_buff *skb);

#endif
