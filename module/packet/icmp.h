/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_PACKET_ICMP_H
#define _TE_PACKET_ICMP_H

#include "limit.h"

#define TE_ICMP_SENDER_BITS 7

struct sk_buff;
struct te_device;

struct te_icmp_kind {
	u8 type;
	u8 code;
};

struct te_icmp_limits {
	struct te_limit too_big;
	struct te_limit others;
	struct te_limit senders[1 << TE_ICMP_SENDER_BITS];	/* by hash */
};

/* Answers @skb, which starts at its network header, if the rules allow. */
void te_icmp_send(struct te_device *te, const struct sk_buff *skb, struct te_icmp_kind kind,
		  u32 info);

#endif
