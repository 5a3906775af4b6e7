/* SPDX-License-Identifier: GPL-2.0 */
/* The master netdev, which owns the ports and the tables.
 *
 * RTNL guards all configuration. The packet path reads it under RCU.
 */
#ifndef _TE_DEVICE_H
#define _TE_DEVICE_H

#include <linux/netdevice.h>
#include <linux/rhashtable-types.h>
#include <linux/xarray.h>

#include "bridge/bridge.h"
#include "counters.h"
#include "label/border.h"
#include "limit.h"
#include "mirror/mirror.h"
#include "packet/icmp.h"
#include "packet/own.h"
#include "pool.h"
#include "table/label.h"
#include "table/local.h"
#include "table/route.h"

struct te_device {
	struct net_device *dev;
	struct te_tallies __percpu *tallies;
	u32 hash_seed;
	struct te_routes routes;
	struct te_local local;
	struct te_labels labels;
	struct te_port *self;		/* the device, as a port of its own switch */

	struct list_head node;		/* in te_devices */
	struct xarray ports;		/* by ifindex, with @self at 0 */
	unsigned int port_count;
	bool routes_multicast;		/* as the ports last saw it */
	struct xarray groups;		/* the numbered ones, by ID */
	struct rhashtable gateways;
	struct rhashtable tunnels;
	struct te_pool pool;
	struct te_border border;
	struct te_mirror mirror;
	struct mem_cgroup *memcg;	/* its maker's; pays for what no request allocates */
	unsigned int generation;	/* tells a dump that something changed */
	unsigned long upkeep;		/* bits of upkeep.c */

	/* Written by packets that draw an error or an event, or that have passed a qdisc. */
	struct te_icmp_limits icmp_limits ____cacheline_aligned_in_smp;
	struct te_limit notify_limit;
	struct te_own own;

	struct te_bridge bridge ____cacheline_aligned_in_smp;
};

/* The devices of all namespaces. RTNL or RCU. */
extern struct list_head te_devices;

bool te_is_device(const struct net_device *dev);
void te_device_empty(struct te_device *te);
int te_device_register(void);
void te_device_unregister(void);

static inline void te_device_changed(struct te_device *te)
{
	/* Netlink takes generation 0 to mean that there is none. */
	te->generation = te->generation + 1 ?: 1;
}

#endif
