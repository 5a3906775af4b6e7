/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_WIRE_CHECK_H
#define _TE_WIRE_CHECK_H

#include "ipv4.h"
#include "ipv6.h"

/* For a packet that others have been free to edit. Its addresses are their business. */
static inline int te_packet_check_again(const struct te_packet *pkt)
{
	int reason;

	if (!pskb_may_pull(pkt->skb, te_header_len(pkt->ipv6)))
		return TEPLANE_DROP_BAD_HEADER;
	reason = pkt->ipv6 ? te_ipv6_check(pkt) : te_ipv4_check(pkt);
	if (reason == TEPLANE_DROP_MARTIAN || reason == TEPLANE_DROP_BEYOND_SCOPE)
		return TE_OK;
	return reason;
}

#endif
