/* SPDX-License-Identifier: GPL-2.0 */
/* What we need of connection tracking. None of it makes the module depend on nf_conntrack. */
#ifndef _TE_DATAPATH_CONNTRACK_H
#define _TE_DATAPATH_CONNTRACK_H

#include <linux/in6.h>
#include <linux/netdevice.h>

bool te_conntrack_ends(const struct sk_buff *skb, bool ipv6, struct in6_addr *sender,
		       struct in6_addr *receiver);
void te_conntrack_forbid_offload(const struct sk_buff *skb);
void te_conntrack_end_offloads(struct net_device *dev);

#endif
