// SPDX-License-Identifier: GPL-2.0
#include "ageing.h"
#include "repair.h"
#include "seen.h"
#include "station.h"

#define TE_AGEING_MAX_PERIOD	(5 * HZ)
#define TE_LOST_LIFETIME	(5 * HZ)
/* How late a copy of a flood may be on a link whose RTT is too short to measure. */
#define TE_COPY_DELAY_MS	20

/* The longest time, in ms, by which a copy of a flood can trail the first, on any link. */
static u32 te_ageing_copy_delay(struct te_device *te)
{
	const struct te_port *port;
	unsigned int slot;
	u32 rtt_ms = 0;

	rcu_read_lock();
	te_bridge_for_each_port(port, te->bridge, slot)
		rtt_ms = max(rtt_ms, READ_ONCE(port->bridged.rtt_ms));
	rcu_read_unlock();
	return 2 * rtt_ms;
}

static bool te_station_is_old(struct te_device *te, const struct te_station *station, u32 delay_ms)
{
	unsigned long lifetime = msecs_to_jiffies(READ_ONCE(te->bridge->ageing_ms));

	if (!READ_ONCE(station->port))
		lifetime = min_t(unsigned long, lifetime, TE_LOST_LIFETIME);
	return time_after(jiffies, READ_ONCE(station->used) + lifetime) &&
	       !te_station_is_locked(te, station, delay_ms);
}

static int te_ageing_expire(struct te_device *te, struct te_station *station, void *delay_ms)
{
	if (!te_station_is_old(te, station, *(u32 *)delay_ms))
		return 0;
	spin_lock(&te->bridge->lock);
	if (te_station_is_old(te, station, *(u32 *)delay_ms))
		te_station_del(te, station);
	spin_unlock(&te->bridge->lock);
	return 0;
}

void te_ageing_work(struct work_struct *work)
{
	struct te_device *te = container_of(work, struct te_bridge, ageing_work.work)->te;
	unsigned long period = msecs_to_jiffies(READ_ONCE(te->bridge->ageing_ms) / 8);
	u32 delay_ms = te_ageing_copy_delay(te);
	u64 from = 0;

	te_stations_walk(te, &from, te_ageing_expire, &delay_ms);
	te_seen_expire(te, false);
	queue_delayed_work(system_dfl_wq, &te->bridge->ageing_work,
			   min_t(unsigned long, period, TE_AGEING_MAX_PERIOD));
}

struct te_loss {
	const struct te_port *port;	/* only compared: the port may have been freed */
	bool led_to_switch;
};

static int te_ageing_lose(struct te_device *te, struct te_station *station, void *arg)
{
	bool locked = te_station_is_locked(te, station, 0);
	const struct te_loss *loss = arg;

	if (READ_ONCE(station->port) == loss->port) {
		spin_lock(&te->bridge->lock);
		if (station->port == loss->port) {
			te_station_set_port(station, NULL);
			if (!loss->led_to_switch && !te_station_is_locked(te, station, 0))
				te_station_del(te, station);
		}
		spin_unlock(&te->bridge->lock);
	}
	/* The station's lock, here or on another switch, may point over the lost link. That lock
	 * would drop the station's floods on every other path, so repair the path now.
	 */
	if (loss->led_to_switch && locked)
		te_repair_renew(te, station->key);
	return 0;
}

static void te_ageing_drop(struct te_device *te, struct te_loss loss)
{
	u64 from = 0;

	te_stations_walk(te, &from, te_ageing_lose, &loss);
}

/* Takes the next stale link that needs a walk. The result's port is NULL if there is none. */
static struct te_loss te_ageing_take_stale(struct te_bridge *bridge)
{
	struct te_loss loss = {};
	struct te_port *port;
	unsigned int slot;

	te_packet_path_enter();
	spin_lock(&bridge->lock);
	te_bridge_for_each_port(port, bridge, slot) {
		struct te_link *link = &port->bridged;

		if (loss.port || !link->stale)
			continue;
		if (link->stations || link->led_to_switch)
			loss = (struct te_loss){ port, link->led_to_switch };
		link->stale = false;
		link->led_to_switch = false;
	}
	spin_unlock(&bridge->lock);
	te_packet_path_exit();
	return loss;
}

/* Forgets the paths that lead over links that have been lost. */
void te_ageing_drop_stale(struct te_device *te)
{
	unsigned int turns = READ_ONCE(te->bridge->slots);

	/* The loop can be bounded, as a link that is lost again meanwhile wakes link_work. */
	while (turns--) {
		struct te_loss loss = te_ageing_take_stale(te->bridge);

		if (!loss.port)
			break;
		te_ageing_drop(te, loss);
	}
}

/* Forgets the paths that lead over @port, whose link is down. */
void te_ageing_drop_port(struct te_port *port)
{
	unsigned int stations;

	spin_lock_bh(&port->te->bridge->lock);
	stations = port->bridged.stations;
	spin_unlock_bh(&port->te->bridge->lock);
	if (stations)
		te_ageing_drop(port->te, (struct te_loss){ .port = port });
}

/* Flushes one station. A remote station keeps its entry, without a port: other switches' paths
 * still lead through this switch, so it must not relearn the station from unicast yet. A station
 * also keeps its entry and its lock while copies of its last flood may still arrive.
 */
static int te_ageing_forget(struct te_device *te, struct te_station *station, void *delay)
{
	bool flooding, remote;

	spin_lock(&te->bridge->lock);
	flooding = te_station_lock_age(station) <= *(unsigned long *)delay;
	remote = station->port && te_link_is_switch(&station->port->bridged);
	if (!flooding)
		te_station_unlock(station);
	if (flooding || remote)
		te_station_set_port(station, NULL);
	else
		te_station_del(te, station);
	spin_unlock(&te->bridge->lock);
	return 0;
}

void te_ageing_flush(struct te_device *te)
{
	unsigned long delay = msecs_to_jiffies(te_ageing_copy_delay(te) + TE_COPY_DELAY_MS);
	u64 from = 0;

	te_stations_walk(te, &from, te_ageing_forget, &delay);
}
