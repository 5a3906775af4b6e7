/* SPDX-License-Identifier: GPL-2.0 */
/* The link kind "teplane": creating and deleting devices. */
#ifndef _TE_DEVICE_NETDEV_H
#define _TE_DEVICE_NETDEV_H

#include "port/device.h"

void te_device_empty(struct te_device *te);
int te_netdev_register(const struct te_device_ops *ops);
void te_netdev_unregister(void);

#endif
