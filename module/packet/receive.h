/* SPDX-License-Identifier: GPL-2.0 */
/* The ways into the packet path. */
#ifndef _TE_PACKET_RECEIVE_H
#define _TE_PACKET_RECEIVE_H

#include <linux/netdevice.h>

struct te_device;

rx_handler_result_t te_receive(struct sk_buff **pskb);
rx_handler_result_t te_receive_bridged(struct te_device *te, struct sk_buff *skb);
void te_receive_own(struct te_device *te, struct sk_buff *skb);

#endif
