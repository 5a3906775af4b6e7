// SPDX-License-Identifier: GPL-2.0
#include "control.h"
#include "frame.h"
#include "learn.h"
#include "move.h"
#include "repair.h"
#include "seen.h"

/* A frame from a host port that comes this soon after its source was locked is a copy of the flood,
 * and does not mean that the source has moved.
 */
#define TE_MOVE_DELAY_MS 20
/* The rate per second, and the burst, of floods from sources that the table has no room for. */
#define TE_OVERFLOW_RATE 100

/* True if the station is locked to a port other than @in. A switch floods its own copy before it
 * gets a neighbour's, so the neighbour's copy is late by at most the link's RTT. The lock is
 * extended to allow for that, so no loop outlasts a lock.
 */
static bool te_is_locked_out(const struct te_station *station, const struct te_port *in)
{
	return te_station_is_locked(in->te, station, 2 * READ_ONCE(in->bridged.rtt_ms)) &&
	       READ_ONCE(station->locked_to) != in->dev->ifindex;
}

/* Makes @in the port of a frame's source, unless the source's lock forbids that. Returns a drop
 * reason. Sets *@learnt only if it has set the port.
 */
static int te_learn_source(struct te_port *in, u64 key, bool flood, struct te_station **learnt)
{
	struct te_station *station = te_station_find(in->te, key);
	bool from_host = te_link_is_host(&in->bridged);

	lockdep_assert_held(&in->te->bridge->lock);
	if (!te_link_is_open(&in->bridged))
		return TEPLANE_DROP_BLOCKED;
	if (!station) {
		station = te_station_add(in->te, key);
		if (!station)
			return TEPLANE_DROP_TABLE_FULL;
	} else if (!flood && !from_host) {
		/* Unicast from a switch never moves a known station: it may be a held frame that is
		 * being sent back after a repair.
		 */
		return TE_OK;
	} else if (te_is_locked_out(station, in)) {
		if (from_host && te_station_lock_age(station) > msecs_to_jiffies(TE_MOVE_DELAY_MS))
			te_move_note(in, key);
		return TEPLANE_DROP_LOCKED;
	}

	/* The station may have moved here. A flood tells its old switch so, but not if the lock
	 * lasts longer there than here, and unicast does not tell it at all.
	 */
	if (from_host && station->port != in &&
	    (!flood || (station->port && te_link_is_switch(&station->port->bridged))))
		te_move_note(in, key);
	te_station_set_port(station, in);
	if (flood)
		te_station_lock(station, in, false);
	*learnt = station;
	return TE_OK;
}

static int te_learn(struct te_port *in, u64 key, bool flood)
{
	struct te_station *station = NULL;
	struct te_device *te = in->te;
	int reason;

	spin_lock(&te->bridge->lock);
	reason = te_learn_source(in, key, flood, &station);
	spin_unlock(&te->bridge->lock);
	if (!station)
		return reason;

	/* Check for a loop: the neighbour's own path to this source need not be the one that the
	 * frame came by.
	 */
	if (!flood)
		te_check_send(te, station);
	te_learn_use(te, station);
	te_repair_release(in, key);
	return TE_OK;
}

/* Renews the station's lock without the bridge's lock, or returns false. This is safe in the first
 * half of the lock time, when no other port can take the station over.
 */
static bool te_learn_renew(struct te_port *in, struct te_station *station)
{
	unsigned long age = te_station_lock_age(station);

	if (age > msecs_to_jiffies(READ_ONCE(in->te->bridge->lock_ms) / 2) ||
	    READ_ONCE(station->port) != in || READ_ONCE(station->locked_to) != in->dev->ifindex ||
	    READ_ONCE(station->repaired))
		return false;
	if (age)
		WRITE_ONCE(station->locked_at, jiffies);
	if (te_link_is_switch(&in->bridged))
		te_check_flood(in->te, station);
	te_learn_use(in->te, station);
	return true;
}

/* True if @key has the address of a bridged port. What the kernel sends by a port goes straight
 * onto the link, bypassing the switch, so no lock would stop such a flood when it comes back.
 */
static bool te_key_is_port_addr(struct te_device *te, u64 key)
{
	const struct te_port *port;
	unsigned int slot;

	te_bridge_for_each_port(port, te->bridge, slot)
		if (te_key_is_for(key, port->dev))
			return true;
	return false;
}

/* Locks the source of a frame that is to be flooded, if this is the first copy. */
static int te_learn_flood(struct te_port *in, u64 key)
{
	struct te_station *station = te_station_find(in->te, key);

	if (te_key_is_own(in->te, key))
		return in == in->te->self ? TE_OK : TEPLANE_DROP_LOCKED;
	if (station && te_learn_renew(in, station))
		return TE_OK;
	if (station && te_link_is_switch(&in->bridged) && te_is_locked_out(station, in))
		return TEPLANE_DROP_LOCKED;
	if (in != in->te->self && te_key_is_port_addr(in->te, key))
		return TEPLANE_DROP_LOCKED;
	return te_learn(in, key, true);
}

/* Floods the frame, unless it is a late copy. If the table has no room to lock the source, a frame
 * from a host port still reaches this switch's other hosts. A rate limit then takes the place of
 * the lock in bounding loops.
 */
int te_learn_and_flood(struct te_ctx *ctx, bool to_switches)
{
	struct te_port *in = ctx->in;
	int reason = te_learn_flood(in, te_frame_source(ctx->pkt.skb));

	if (reason && (reason != TEPLANE_DROP_TABLE_FULL || !te_link_is_host(&in->bridged) ||
		       !te_limit_allow(&ctx->te->bridge->overflow_limit, TE_OVERFLOW_RATE,
				       TE_OVERFLOW_RATE)))
		return te_drop(reason);
	ctx->flood = (struct te_flood){
		.except_host = in,
		.except_switch = in,
		.to_switches = to_switches && !reason,
		.reason = reason,
	};
	return TE_FLOOD;
}

/* Learns from a unicast frame whose source is unknown, or has come in by a host port that is not
 * its known port. Returns a drop reason.
 */
int te_learn_unicast(struct te_port *in, u64 key)
{
	int reason;

	if (te_key_is_own(in->te, key))
		return in == in->te->self || te_link_is_switch(&in->bridged) ?
		       TE_OK : TEPLANE_DROP_MARTIAN;
	reason = te_learn(in, key, false);
	return reason == TEPLANE_DROP_TABLE_FULL ? TE_OK : reason;
}

/* True if this switch has just answered for the station too. If each of the two switches accepted
 * the other's Reply, their paths would lead to each other.
 */
static bool te_reply_is_contested(struct te_device *te, const struct te_station *station)
{
	return station->port && te_link_is_host(&station->port->bridged) &&
	       te_station_is_repaired(te, station);
}

/* While links come and go, two Replies can reach neighbouring switches in opposite orders. If each
 * switch accepted the Reply that came last, their paths would lead to each other.
 */
static bool te_reply_is_overtaken(const struct te_station *station,
				  const struct teplane_control *reply)
{
	return ether_addr_equal(station->reply.origin, reply->origin) &&
	       station->reply.sequence - ntohl(reply->sequence) < TE_SEEN_WINDOW;
}

static void te_reply_accept(struct te_port *in, struct te_station *station,
			    const struct teplane_control *reply)
{
	ether_addr_copy(station->reply.origin, reply->origin);
	station->reply.sequence = ntohl(reply->sequence);
	if (te_reply_is_contested(in->te, station)) {
		te_station_set_port(station, NULL);
	} else if (te_link_is_switch(&in->bridged)) {
		te_station_set_port(station, in);
		te_station_lock(station, in, true);
		WRITE_ONCE(station->used, jiffies);
	}
}

/* Learns from the first copy of a Path Reply, which has come in by @in. */
void te_learn_reply(struct te_port *in, const struct teplane_control *reply)
{
	u64 key = te_control_key(reply);
	struct te_device *te = in->te;
	struct te_station *station;
	bool overtaken;

	spin_lock(&te->bridge->lock);
	station = te_station_find(te, key) ?: te_station_add(te, key);
	overtaken = station && te_reply_is_overtaken(station, reply);
	if (station && !overtaken)
		te_reply_accept(in, station, reply);
	spin_unlock(&te->bridge->lock);
	if (!overtaken)
		te_repair_release(in, key);
}
