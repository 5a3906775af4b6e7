/* SPDX-License-Identifier: GPL-2.0 */
/* The ARP-Path switch of a device. Documentation/arp-path.md describes the protocol.
 *
 * Unlike the other tables, its state is written by packets. One lock guards it, and
 * nothing is sent under that lock. Frames between known stations do not take it.
 * Unless it says otherwise, a function runs under RCU with bottom halves off.
 */
#ifndef _TE_BRIDGE_BRIDGE_H
#define _TE_BRIDGE_BRIDGE_H

#include <linux/hashtable.h>
#include <linux/if_ether.h>
#include <linux/rbtree.h>
#include <linux/rhashtable-types.h>
#include <teplane.h>

#include "limit.h"
#include "move.h"
#include "repair.h"
#include "seen.h"
#include "sweep.h"

struct te_device;
struct te_port;

struct te_bridge {
	struct rhashtable stations;

	/* RTNL to write. */
	struct te_port __rcu *ports[TEPLANE_MAX_PORTS];
	unsigned int slots;		/* of @ports that have ever been used */
	unsigned int port_count;
	u32 lock_ms;
	u32 ageing_ms;
	u32 hello_ms;
	u32 max_stations;
	u8 id[ETH_ALEN] __aligned(2);	/* random, so a restart makes another switch */

	spinlock_t lock ____cacheline_aligned_in_smp;	/* the rest, the stations and the links */
	struct rb_root order;		/* the stations by key, for walks */
	unsigned int station_count;
	struct te_seen seen;
	struct te_repairs repairs;
	struct te_moves moves;
	struct te_swept swept;

	atomic_t sequence;
	atomic_t reconfigured;		/* hellos are due at once */
	unsigned long greeted;		/* belongs to @link_work */
	struct delayed_work link_work;
	struct delayed_work ageing_work;
	struct te_limit reply_limit;
	struct te_limit check_limit;
	struct te_limit overflow_limit;
};

/* The port in *@slot, or in the next that has one. */
static inline struct te_port *te_bridge_next_port(const struct te_bridge *bridge,
						  unsigned int *slot)
{
	for (; *slot < READ_ONCE(bridge->slots); ++*slot) {
		struct te_port *port = rcu_dereference(bridge->ports[*slot]);

		if (port)
			return port;
	}
	return NULL;
}

#define te_bridge_for_each_port(port, bridge, slot) \
	for ((slot) = 0; ((port) = te_bridge_next_port(bridge, &(slot))); (slot)++)

int te_bridge_init(struct te_device *te);
void te_bridge_destroy(struct te_device *te);

/* These need RTNL. */
void te_bridge_start(struct te_device *te);
void te_bridge_stop(struct te_device *te);
void te_bridge_reconfigure(struct te_device *te);
int te_bridge_join(struct te_port *port);
void te_bridge_open(struct te_port *port);
void te_bridge_leave(struct te_port *port);

static inline unsigned long te_jiffies_until(unsigned long when)
{
	return max_t(long, when - jiffies, 0);
}

/* Gives process context the state in which packets are handled. */
static inline void te_bridge_enter(void)
{
	rcu_read_lock();
	local_bh_disable();
}

static inline void te_bridge_exit(void)
{
	local_bh_enable();
	rcu_read_unlock();
}

#endif
