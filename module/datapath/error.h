/* SPDX-License-Identifier: GPL-2.0 */
/* Gets an ICMP error to a packet's sender, across labels and tunnels. */
#ifndef _TE_DATAPATH_ERROR_H
#define _TE_DATAPATH_ERROR_H

#include "port/context.h"

void te_error_send(const struct te_ctx *ctx, enum teplane_drop reason);
void te_error_relay(struct te_device *te, const struct sk_buff *skb, const struct net_device *in,
		    bool from_domain);

/* For an onward error that is itself on the packet path. These return a stage or a verdict. */
int te_error_popped(struct te_ctx *ctx);
int te_error_at_tail(struct te_ctx *ctx);

#endif
