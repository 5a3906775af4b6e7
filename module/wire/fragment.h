/* SPDX-License-Identifier: GPL-2.0 */
/* Splits a packet that is too large: GSO into segments, and IPv4 into fragments. */
#ifndef _TE_WIRE_FRAGMENT_H
#define _TE_WIRE_FRAGMENT_H

#include "packet.h"

bool te_gso_fits(const struct sk_buff *skb, unsigned int mtu);
bool te_may_fragment(const struct te_packet *pkt);

/* On success, *@parts is a list of buffers that start at their network headers. The caller still
 * has its reference to the original packet, and must drop that reference before it edits a part.
 */
int te_segment(struct sk_buff *skb, struct sk_buff **parts);
int te_fragment(const struct te_packet *pkt, unsigned int mtu, unsigned int headroom,
		struct sk_buff **parts);

#endif
