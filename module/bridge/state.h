/* SPDX-License-Identifier: GPL-2.0 */
/* The state of a device's ARP-Path switch. Documentation/arp-path.md describes the protocol.
 *
 * Unlike the other tables, this state is written by the packet path. One spinlock, the bridge's
 * lock, guards it, and nothing is sent under that lock. Frames between known stations do not take
 * the lock. Unless its comment says otherwise, a function in bridge/ runs under RCU with bottom
 * halves off.
 *
 * A station's lock is not a spinlock. It is the protocol's rule that, for a time, a source's floods
 * are accepted from one port only.
 */
#ifndef _TE_BRIDGE_STATE_H
#define _TE_BRIDGE_STATE_H

#include <linux/hashtable.h>
#include <linux/rbtree.h>
#include <linux/workqueue.h>

#include "port/context.h"

#define TE_MAX_MOVES	64
#define TE_FLOODED_BITS	7

struct te_seen {
	DECLARE_HASHTABLE(origins, 6);
	unsigned int origin_count;
	DECLARE_HASHTABLE(trees, 8);
	struct list_head trees_by_age;
	unsigned int tree_count;
};

struct te_repairs {
	struct te_hold hold;		/* has a queue for each repair, by the station's key */
	struct list_head by_due;
	unsigned int count;
	struct delayed_work work;
	struct te_limit lost_limit;
	struct te_limit unknown_limit;
	struct te_limit renew_limit;
};

struct te_move {
	u64 key;
	unsigned long due;
	int ifindex;
};

struct te_moves {
	struct delayed_work work;
	unsigned int count;
	struct te_move pending[TE_MAX_MOVES];	/* oldest first */
};

/* The source and destination pairs whose frames have recently been flooded to us along a Request's
 * tree. A new pair evicts the pair in its hash slot.
 */
struct te_flooded {
	struct te_flooded_pair {
		unsigned long when;
		u32 hash;
	} pairs[1 << TE_FLOODED_BITS];
};

struct te_bridge {
	struct rhashtable stations;
	struct te_device *te;
	unsigned int peers;		/* links with a switch at the far end; under the lock */

	/* Written under RTNL. */
	struct te_port __rcu *ports[TEPLANE_MAX_PORTS];
	unsigned int slots;		/* of @ports that have ever been used */
	u32 lock_ms;
	u32 ageing_ms;
	u32 hello_ms;
	u32 max_stations;
	u8 id[ETH_ALEN] __aligned(2);	/* random, so a restart looks like a new switch */

	spinlock_t lock ____cacheline_aligned_in_smp;	/* guards the rest, stations and links */
	struct rb_root order;		/* the stations by key, for walks */
	unsigned int station_count;
	struct te_seen seen;
	struct te_repairs repairs;
	struct te_moves moves;
	struct te_flooded flooded;

	atomic_t sequence;
	atomic_t reconfigured;		/* hellos are due at once */
	unsigned long greeted;		/* belongs to @link_work */
	struct delayed_work link_work;
	struct delayed_work ageing_work;
	struct te_limit reply_limit;
	struct te_limit check_limit;
	struct te_limit overflow_limit;
};

/* Returns the first port at or after *@slot, and moves *@slot to it. NULL if there is none. */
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

static inline unsigned long te_jiffies_until(unsigned long when)
{
	return max_t(long, when - jiffies, 0);
}

#endif
