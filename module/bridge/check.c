// SPDX-License-Identifier: GPL-2.0
/* A switch that has forgotten a station can relearn it from a neighbour whose own path leads back
 * through that switch. Frames have no hop count, so they would loop for as long as they refreshed
 * the entries. A Path Check therefore follows each path that is in use. A Check that returns to its
 * origin, or runs out of hops, has found a loop.
 */
#include "check.h"
#include "control.h"
#include "repair.h"

#define TE_CHECK_RATE	1000
#define TE_CHECK_BURST	256
#define TE_CHECK_FLOODS	2

/* The intervals between a station's Checks. The first Check comes soon after its port changes, and
 * the later ones make up for Checks that are lost.
 */
static const unsigned long te_check_delays[] = {
	TE_FIRST_CHECK_DELAY, HZ / 2, 2 * HZ, 8 * HZ, 30 * HZ,
};

static struct te_port *te_check_port(const struct te_station *station)
{
	struct te_port *port = te_station_port(station);

	return port && te_link_is_switch(&port->bridged) ? port : NULL;
}

bool te_check_send(struct te_device *te, const struct te_station *station)
{
	struct te_port *port = te_check_port(station);
	struct teplane_control check;

	if (!port || !te_limit_allow(&te->bridge->check_limit, TE_CHECK_RATE, TE_CHECK_BURST))
		return false;
	te_control_init(te, &check, TEPLANE_CONTROL_CHECK, station->key, NULL);
	check.port = htonl(port->dev->ifindex);
	te_control_send(port, &check);
	return true;
}

/* This takes no lock. Two CPUs that race here only send one Check too many. */
void te_check_if_due(struct te_device *te, struct te_station *station)
{
	u8 next = min_t(u8, READ_ONCE(station->checks) + 1, ARRAY_SIZE(te_check_delays) - 1);

	if (time_before(jiffies, READ_ONCE(station->check_at)) || !te_check_send(te, station))
		return;
	WRITE_ONCE(station->checks, next);
	WRITE_ONCE(station->check_at, jiffies + te_check_delays[next]);
}

/* Called for a flood that closely follows another from the same station. It may be the same frame
 * going round a fast loop, so TE_CHECK_FLOODS such floods trigger a Check at once.
 */
void te_check_flood(struct te_device *te, struct te_station *station)
{
	u8 floods = READ_ONCE(station->floods) + 1;

	if (floods < TE_CHECK_FLOODS || (floods == TE_CHECK_FLOODS && te_check_send(te, station)))
		WRITE_ONCE(station->floods, floods);
}

/* Breaks a loop: stops unicast to the station and floods from it, until a Path Reply gives it a new
 * port.
 */
static void te_check_break(struct te_device *te, struct te_station *station,
			   const struct te_port *port)
{
	bool broken;

	spin_lock(&te->bridge->lock);
	broken = station->port == port;
	if (broken) {
		te_station_set_port(station, NULL);
		te_station_lock(station, NULL, false);
	}
	spin_unlock(&te->bridge->lock);
	if (!broken)
		return;
	te_stats_add(te->stats, TE_STAT_LOOPS, 1);
	te_repair_renew(te, station->key);
}

void te_check_receive(struct te_device *te, struct teplane_control *check)
{
	struct te_station *station = te_station_find(te, te_control_key(check));
	struct te_port *port = te_check_port(station);

	if (!port)
		return;
	if (te_control_is_own(te, check)) {
		if (ntohl(check->port) == port->dev->ifindex)
			te_check_break(te, station, port);
	} else if (--check->hops) {
		te_control_send(port, check);
	} else {
		te_check_break(te, station, port);
	}
}
