// SPDX-License-Identifier: GPL-2.0
#include "station.h"

/* Each chain of more than one station costs its frames a mispredicted branch. */
#define TE_MIN_STATION_BUCKETS 4096

static int te_station_differs(struct rhashtable_compare_arg *arg, const void *obj)
{
	return ((const struct te_station *)obj)->key != *(const u64 *)arg->key;
}

static const struct rhashtable_params te_station_params = {
	.head_offset = offsetof(struct te_station, hash_node),
	.key_offset = offsetof(struct te_station, key),
	.key_len = sizeof(u64),
	.hashfn = te_station_hash,
	.obj_cmpfn = te_station_differs,
	.min_size = TE_MIN_STATION_BUCKETS,
	.automatic_shrinking = true,
};

int te_stations_init(struct te_bridge *bridge)
{
	return rhashtable_init(&bridge->stations, &te_station_params);
}

struct te_station *te_station_find_slow(struct te_device *te, u64 key)
{
	return rhashtable_lookup(&te->bridge->stations, &key, te_station_params);
}

#define TE_WALK_BATCH 32

static struct te_station *te_station_of(const struct rb_node *node)
{
	return rb_entry_safe(node, struct te_station, order);
}

static bool te_station_less(struct rb_node *a, const struct rb_node *b)
{
	return te_station_of(a)->key < te_station_of(b)->key;
}

/* The new station has no port and is not locked. Returns NULL if the table is full or memory is
 * short.
 */
struct te_station *te_station_add(struct te_device *te, u64 key)
{
	struct te_bridge *bridge = te->bridge;
	struct te_station *station;

	lockdep_assert_held(&bridge->lock);
	if (bridge->station_count >= READ_ONCE(bridge->max_stations) ||
	    !te_hash_has_room(&bridge->stations))
		return NULL;
	station = te_zalloc_nowait(te->memcg, sizeof(*station));
	if (!station)
		return NULL;
	station->key = key;
	station->used = jiffies;
	te_station_unlock(station);
	if (rhashtable_insert_fast(&bridge->stations, &station->hash_node, te_station_params)) {
		kfree(station);
		return NULL;
	}
	rb_add(&station->order, &bridge->order, te_station_less);
	WRITE_ONCE(bridge->station_count, bridge->station_count + 1);
	return station;
}

/* A walk may still hold a station that has been deleted, and may delete it again. */
void te_station_del(struct te_device *te, struct te_station *station)
{
	struct te_bridge *bridge = te->bridge;

	lockdep_assert_held(&bridge->lock);
	if (RB_EMPTY_NODE(&station->order))
		return;
	te_station_set_port(station, NULL);
	rhashtable_remove_fast(&bridge->stations, &station->hash_node, te_station_params);
	rb_erase(&station->order, &bridge->order);
	RB_CLEAR_NODE(&station->order);
	WRITE_ONCE(bridge->station_count, bridge->station_count - 1);
	kfree_rcu(station, rcu);
}

/* @port must be NULL, or a port whose link the caller has seen open under the bridge's lock. */
void te_station_set_port(struct te_station *station, struct te_port *port)
{
	if (station->port == port)
		return;
	if (station->port)
		station->port->bridged.stations--;
	if (port)
		port->bridged.stations++;
	WRITE_ONCE(station->used, jiffies);
	WRITE_ONCE(station->port, port);
	WRITE_ONCE(station->checks, 0);
	WRITE_ONCE(station->floods, 0);
	WRITE_ONCE(station->check_at, jiffies + TE_FIRST_CHECK_DELAY);
}

/* Forgets the station's port, if that is still @port. Takes the bridge's lock. */
void te_station_lose_port(struct te_station *station, const struct te_port *port)
{
	struct te_bridge *bridge = port->te->bridge;

	spin_lock(&bridge->lock);
	if (station->port == port)
		te_station_set_port(station, NULL);
	spin_unlock(&bridge->lock);
}

/* Locks the station to @port. If @port is NULL, the station is locked against every port. */
void te_station_lock(struct te_station *station, const struct te_port *port, bool repaired)
{
	WRITE_ONCE(station->locked_to, port ? port->dev->ifindex : 0);
	WRITE_ONCE(station->repaired, repaired);
	/* Pairs with te_station_lock_age(): a reader that sees the new time sees the new port. */
	smp_store_release(&station->locked_at, jiffies);
}

void te_station_unlock(struct te_station *station)
{
	WRITE_ONCE(station->locked_at, jiffies - MAX_JIFFY_OFFSET);
}

static unsigned int te_stations_gather(struct te_bridge *bridge, u64 from,
				       struct te_station **batch)
{
	struct rb_node *node, *first = NULL;
	unsigned int count = 0;

	spin_lock(&bridge->lock);
	for (node = bridge->order.rb_node; node;) {
		if (te_station_of(node)->key >= from) {
			first = node;
			node = node->rb_left;
		} else {
			node = node->rb_right;
		}
	}
	for (node = first; node && count < TE_WALK_BATCH; node = rb_next(node))
		batch[count++] = te_station_of(node);
	spin_unlock(&bridge->lock);
	return count;
}

/* Calls @visit for each station from the key *@from on, in order, without the bridge's lock. If
 * @visit fails, *@from is the key to resume at. The rhashtable's own walk would repeat stations
 * when the table is resized.
 */
int te_stations_walk(struct te_device *te, u64 *from, te_station_visit_t *visit, void *arg)
{
	struct te_station *batch[TE_WALK_BATCH];
	unsigned int count, i;
	int err = 0;

	do {
		te_packet_path_enter();
		count = te_stations_gather(te->bridge, *from, batch);
		for (i = 0; i < count && !err; i++) {
			err = visit(te, batch[i], arg);
			*from = batch[i]->key + !err;
		}
		te_packet_path_exit();
		cond_resched();
	} while (count == TE_WALK_BATCH && !err);
	return err;
}

static int te_station_drop(struct te_device *te, struct te_station *station, void *arg)
{
	te_key_filter_t **filter = arg;

	if (*filter && !(*filter)(te, station->key))
		return 0;
	spin_lock(&te->bridge->lock);
	te_station_del(te, station);
	spin_unlock(&te->bridge->lock);
	return 0;
}

/* Deletes the stations that @filter picks, or all if it is NULL, even those that are locked. */
void te_stations_drop(struct te_device *te, te_key_filter_t *filter)
{
	u64 from = 0;

	te_stations_walk(te, &from, te_station_drop, &filter);
}
