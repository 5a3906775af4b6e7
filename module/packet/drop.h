/* SPDX-License-Identifier: GPL-2.0 */
/* The one place that counts and frees what is not forwarded. */
#ifndef _TE_PACKET_DROP_H
#define _TE_PACKET_DROP_H

#include <teplane.h>

struct sk_buff;
struct te_device;

/* @skb starts at its network header. The first sends the ICMP error that is due. */
void te_drop(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason);
void te_drop_quietly(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason);

#endif
