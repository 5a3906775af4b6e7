/* SPDX-License-Identifier: GPL-2.0 */
/* The station table. A station that has lost its port keeps its entry for a while. That preserves
 * its lock, and shows that the station is real, so that a repair for it is worth making.
 */
#ifndef _TE_BRIDGE_STATION_H
#define _TE_BRIDGE_STATION_H

#include <linux/rhashtable.h>

#include "state.h"

/* A key has the MAC address in its low 48 bits. Above that is the VLAN, as in a control frame. */
#define TE_KEY_VLAN_SHIFT 48
/* How soon after its port has changed a station gets a Path Check. */
#define TE_FIRST_CHECK_DELAY (HZ / 10)

/* Written under the bridge's lock. The exceptions are the times and the counts of Checks and
 * floods, which frames advance without it.
 */
struct te_station {
	struct rhash_head hash_node;
	u64 key;
	struct te_port *port;		/* leads to the station; NULL if the path is lost */
	unsigned long used;

	unsigned long locked_at;
	int locked_to;			/* an ifindex, as a lock can outlive its port; or 0 */
	bool repaired;			/* a Path Reply set the lock */
	u8 checks;			/* Path Checks sent since @port changed */
	u8 floods;			/* see te_check_flood(); reset with @checks */
	unsigned long check_at;

	struct rb_node order;		/* empty once the station is deleted */
	union {
		struct {		/* the last Path Reply that was accepted */
			u8 origin[ETH_ALEN] __aligned(2);
			u32 sequence;
		} reply;
		struct rcu_head rcu;
	};
};

/* ether_addr_to_u64() would read the address byte by byte. */
static inline u64 te_key(u16 vlan, const u8 *addr)
{
	return (u64)vlan << TE_KEY_VLAN_SHIFT | (u64)get_unaligned_be16(addr) << 32 |
	       get_unaligned_be32(addr + 2);
}

static inline u16 te_key_vlan(u64 key)
{
	return key >> TE_KEY_VLAN_SHIFT;
}

static inline bool te_key_is_for(u64 key, const struct net_device *dev)
{
	return te_key(te_key_vlan(key), dev->dev_addr) == key;
}

/* True for the device's own address, in any VLAN. That address is never in the table. */
static inline bool te_key_is_own(const struct te_device *te, u64 key)
{
	return te_key_is_for(key, te->dev);
}

static inline u32 te_station_hash(const void *key, u32 len, u32 seed)
{
	u64 mixed = (*(const u64 *)key ^ seed) * GOLDEN_RATIO_64;

	return hash_64(mixed ^ mixed >> 32, 32);
}

int te_stations_init(struct te_bridge *bridge);
struct te_station *te_station_find_slow(struct te_device *te, u64 key);

static inline struct bucket_table *te_stations_table(struct te_device *te)
{
	struct rhashtable *stations = &te->bridge->stations;

	return rht_dereference_rcu(stations->tbl, stations);
}

/* GCC does not inline rhashtable_lookup(), so a frame would pay for two calls. This walks the chain
 * itself, and calls that only after a miss, which a resize may have caused.
 */
static __always_inline struct te_station *te_station_find_in(struct te_device *te,
							     struct bucket_table *table, u64 key)
{
	u32 index = rht_bucket_index(table, te_station_hash(&key, sizeof(key), table->hash_rnd));
	struct te_station *station;
	struct rhash_head *pos;

	rht_for_each_entry_rcu(station, pos, table, index, hash_node)
		if (likely(station->key == key))
			return station;
	return te_station_find_slow(te, key);
}

static __always_inline struct te_station *te_station_find(struct te_device *te, u64 key)
{
	return te_station_find_in(te, te_stations_table(te), key);
}

/* The station's port, if a frame can leave by it now, or else NULL. @station may be NULL. */
static inline struct te_port *te_station_port(const struct te_station *station)
{
	struct te_port *port = likely(station) ? READ_ONCE(station->port) : NULL;

	if (unlikely(!port || !te_link_is_open(&port->bridged) || !te_port_usable(port)))
		return NULL;
	return port;
}

/* Like te_station_port(), but only for a host port, which makes this the station's edge switch. */
static inline struct te_port *te_station_host_port(const struct te_station *station)
{
	struct te_port *port = te_station_port(station);

	return port && te_link_is_host(&port->bridged) ? port : NULL;
}

/* In jiffies. The clock is read after locked_at, so that a time which another CPU has just written
 * is never in the future.
 */
static inline unsigned long te_station_lock_age(const struct te_station *station)
{
	/* Pairs with te_station_lock(). */
	unsigned long locked_at = smp_load_acquire(&station->locked_at);

	return jiffies - locked_at;
}

static inline bool te_station_is_locked(const struct te_device *te,
					const struct te_station *station, u32 extra_ms)
{
	return te_station_lock_age(station) <=
	       msecs_to_jiffies(READ_ONCE(te->bridge->lock_ms) + extra_ms);
}

/* True while the station has a lock that a Path Reply set. */
static inline bool te_station_is_repaired(const struct te_device *te,
					  const struct te_station *station)
{
	return READ_ONCE(station->repaired) && te_station_is_locked(te, station, 0);
}

void te_station_lose_port(struct te_station *station, const struct te_port *port);

/* These need the bridge's lock. */
struct te_station *te_station_add(struct te_device *te, u64 key);
void te_station_del(struct te_device *te, struct te_station *station);
void te_station_set_port(struct te_station *station, struct te_port *port);
void te_station_lock(struct te_station *station, const struct te_port *port, bool repaired);
void te_station_unlock(struct te_station *station);

typedef int te_station_visit_t(struct te_device *te, struct te_station *station, void *arg);
typedef bool te_key_filter_t(const struct te_device *te, u64 key);

/* These may sleep. */
int te_stations_walk(struct te_device *te, u64 *from, te_station_visit_t *visit, void *arg);
void te_stations_drop(struct te_device *te, te_key_filter_t *filter);

#endif
