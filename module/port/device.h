/* SPDX-License-Identifier: GPL-2.0 */
/* A teplane device: the master netdev, which owns the ports and the tables.
 *
 * RTNL guards all configuration. The packet path reads it under RCU.
 */
#ifndef _TE_PORT_DEVICE_H
#define _TE_PORT_DEVICE_H

#include <linux/netdevice.h>
#include <linux/rhashtable-types.h>
#include <linux/rtnetlink.h>
#include <linux/xarray.h>

#include "census.h"
#include "event.h"
#include "lib/counters.h"
#include "lib/limit.h"
#include "lib/pool.h"

struct te_change;
struct te_ctx;
struct te_device;

/* Everything that a layer needs from those above it. */
struct te_device_ops {
	/* Takes a packet through the packet path, from the stage or verdict @next on. */
	rx_handler_result_t (*run)(struct te_ctx *ctx, int next);
	/* Tells netlink's listeners. */
	void (*announce)(struct te_device *te, const struct te_event *event);
	/* Whether any of them listens to changes. */
	bool (*is_monitored)(const struct te_device *te);
	/* Any context. Schedules the work item that follows addresses, carriers and neighbours. */
	void (*request_housekeeping)(struct te_device *te);
	/* Any context. The kernel's paths may now stand for other next hops. */
	void (*reconsider_mirror)(struct te_device *te);
	/* RTNL. Ends any transaction that has paused, before the device's ports are changed. */
	void (*settle)(struct te_device *te);
};

/* What a routed packet is subject to. In this order, one comparison finds both the last two. */
enum te_routing {
	TE_ROUTING_NONE,		/* the port is bridged, or its device is down */
	TE_ROUTING_MIRRORED,		/* our routes, the mirror, and any heeded firewall */
	TE_ROUTING_PLAIN,		/* our routes alone */
	TE_ROUTING_FILTERED,		/* our routes, and any firewall */
};

struct te_device {
	struct net_device *dev;
	const struct te_device_ops *ops;
	struct te_stats __percpu *stats;
	struct te_port *self;		/* the device, as a port of its own switch */
	u32 hash_seed;
	int vrf;			/* the ifindex of the VRF that it serves, or 0 */
	u8 netfilter;			/* enum teplane_netfilter */
	u8 routing;			/* enum te_routing, for its ports */
	struct te_hook_census hooks[2];	/* for IPv4 and IPv6 */

	/* The state of the layers above, which only they know the types of. */
	struct te_routes *routes;
	struct te_local *local;
	struct te_mirrored __rcu *mirrored[2];
	struct te_labels *labels;
	struct te_bridge *bridge;
	struct te_datapath *datapath;
	struct te_mirror *mirror;

	struct list_head node ____cacheline_aligned_in_smp;	/* in te_devices */
	struct xarray ports;		/* by ifindex, with @self at 0 */
	unsigned int port_count;
	unsigned int bridged_count;	/* how many of the ports are bridged */
	bool routes_multicast;		/* the ports' filters are open to multicast */
	bool tentative;			/* a transaction has made it, and may take it back */
	struct te_change *change;	/* what the running transaction does to it, or NULL */
	struct xarray groups;		/* by ID */
	unsigned int group_count;
	struct rhashtable gateways;
	struct rhashtable tunnels;
	struct te_pool pool;
	struct mem_cgroup *memcg;	/* its creator's; pays for allocations outside requests */
	unsigned int generation;	/* tells a dump that something changed */
	unsigned long housekeeping;	/* flags of device/housekeeping.c */
	struct te_limit notify_limit;
};

/* The devices of all namespaces. RTNL or RCU. */
extern struct list_head te_devices;

struct te_device *te_device_next(const struct te_device *te, const struct net *net);

#define te_for_each_device(te, net) \
	for ((te) = te_device_next(NULL, net); (te); (te) = te_device_next(te, net))

static inline void te_device_changed(struct te_device *te)
{
	/* Netlink takes generation 0 to mean that there is none. */
	te->generation = te->generation + 1 ?: 1;
}

/* Takes the initializers of a struct te_event. */
#define te_announce(te, ...) ((te)->ops->announce(te, &(const struct te_event){ __VA_ARGS__ }))

static inline void te_request_housekeeping(struct te_device *te)
{
	te->ops->request_housekeeping(te);
}

#endif
