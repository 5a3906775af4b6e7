/* SPDX-License-Identifier: GPL-2.0 */
/* The link kind "teplane": creating and deleting devices. */
#ifndef _TE_DEVICE_NETDEV_H
#define _TE_DEVICE_NETDEV_H

#include "port/device.h"

struct te_device *te_device_create(struct net *net, const char *name,
				   struct netlink_ext_ack *extack);
int te_device_publish(struct te_device *te);
void te_device_empty(struct te_device *te);
int te_netdev_register(const struct te_device_ops *ops);
void te_netdev_unregister(void);

#endif
