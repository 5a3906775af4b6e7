/* SPDX-License-Identifier: GPL-2.0 */
/* The router's own packets, which the kernel sends to the device. */
#ifndef _TE_DATAPATH_OWN_H
#define _TE_DATAPATH_OWN_H

#include "port/device.h"

void te_own_init(struct te_device *te);
void te_own_stop(struct te_device *te);
netdev_tx_t te_own_xmit(struct sk_buff *skb, struct net_device *dev);

/* NULL if @dev is not a teplane device. */
static inline struct te_device *te_device_get(const struct net_device *dev)
{
	return dev->netdev_ops->ndo_start_xmit == te_own_xmit ? netdev_priv(dev) : NULL;
}

#endif
