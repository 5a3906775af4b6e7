/* SPDX-License-Identifier: GPL-2.0 */
/* The address pairs of this router's gpt pushes. They tell it which ICMPv6 errors are about its
 * own tunnels. Lookups run under RCU, and the rest under RTNL.
 */
#ifndef _TE_NEXTHOP_TUNNEL_H
#define _TE_NEXTHOP_TUNNEL_H

#include "port/device.h"
#include "wire/gpt.h"

struct te_tunnel {
	struct te_tunnel_ends ends;
	struct te_device *te;
	unsigned int refs ____cacheline_aligned_in_smp;
	struct list_head users;		/* of struct te_tunnel_user; RCU */
	struct rhash_head hash_node;
	struct rcu_head rcu;
};

int te_tunnels_init(struct te_device *te);
void te_tunnels_destroy(struct te_device *te);
struct te_tunnel *te_tunnel_find(struct te_device *te, const struct te_tunnel_ends *ends);
struct te_tunnel *te_tunnel_get(struct te_device *te, const struct te_tunnel_ends *ends);
void te_tunnel_put(struct te_tunnel *tunnel);

#endif
