/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_PACKET_OWN_H
#define _TE_PACKET_OWN_H

#include <linux/netdevice.h>
#include <linux/workqueue.h>

/* Frames that have left the device's qdisc. */
struct te_own {
	struct sk_buff_head queue;
	struct work_struct work;
};

void te_own_init(struct te_own *own);
void te_own_stop(struct te_own *own);
netdev_tx_t te_own_xmit(struct sk_buff *skb, struct net_device *dev);

#endif
