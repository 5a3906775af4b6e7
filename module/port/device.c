// SPDX-License-Identifier: GPL-2.0
#include "device.h"

LIST_HEAD(te_devices);

/* RTNL or RCU. The device of @net that follows @te, or the first if @te is NULL. */
struct te_device *te_device_next(const struct te_device *te, const struct net *net)
{
	const struct list_head *node = te ? &te->node : &te_devices;

	while ((node = rcu_dereference_rtnl(list_next_rcu(node))) != &te_devices) {
		struct te_device *next = list_entry(node, struct te_device, node);

		if (net_eq(dev_net(next->dev), net))
			return next;
	}
	return NULL;
}
