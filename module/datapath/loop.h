/* SPDX-License-Identifier: GPL-2.0 */
/* The entries to the packet path. */
#ifndef _TE_DATAPATH_LOOP_H
#define _TE_DATAPATH_LOOP_H

#include "port/context.h"

rx_handler_result_t te_receive(struct sk_buff **pskb);
rx_handler_result_t te_run(struct te_ctx *ctx, int next);

/* RTNL or RCU. NULL if @dev is not a port. */
static inline struct te_port *te_port_get(const struct net_device *dev)
{
	if (rcu_access_pointer(dev->rx_handler) != te_receive)
		return NULL;
	return rcu_dereference_rtnl(dev->rx_handler_data);
}

#endif
