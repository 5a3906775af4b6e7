// SPDX-License-Identifier: GPL-2.0
/* A host that has moved may send only unicast, which updates no other switch, or a single
 * broadcast, which its old lock drops. Its old switch may not notice that it has left. But the same
 * frame could be a copy that came through a switch that sends no hellos, so it is no proof of a
 * move. Instead, once the lock has run out, this switch floods a Forget. The old switch then
 * forgets the station, and the next frame for the station starts a repair.
 */
#include "control.h"
#include "move.h"

/* Schedules a Forget for the station @key, which was seen on @port. Needs the bridge's lock. */
void te_move_note(struct te_port *port, u64 key)
{
	struct te_bridge *bridge = port->te->bridge;
	unsigned long delay = msecs_to_jiffies(READ_ONCE(bridge->lock_ms)) + 1;
	struct te_moves *moves = &bridge->moves;
	struct te_move *move = moves->pending;

	lockdep_assert_held(&bridge->lock);
	while (move < moves->pending + moves->count && move->key != key)
		move++;
	if (move < moves->pending + moves->count || moves->count == TE_MAX_MOVES)
		return;
	*move = (struct te_move){ key, jiffies + delay, port->dev->ifindex };
	moves->count++;
	queue_delayed_work(system_dfl_wq, &moves->work, delay);
}

static bool te_move_take_due(struct te_bridge *bridge, struct te_move *move)
{
	struct te_moves *moves = &bridge->moves;
	bool due;

	spin_lock_bh(&bridge->lock);
	*move = moves->pending[0];
	due = moves->count && time_after_eq(jiffies, move->due);
	if (due)
		memmove(moves->pending, moves->pending + 1, --moves->count * sizeof(*move));
	else if (moves->count)
		mod_delayed_work(system_dfl_wq, &moves->work, te_jiffies_until(move->due));
	spin_unlock_bh(&bridge->lock);
	return due;
}

/* Forgets the station's port if that is a host port other than @except. */
void te_move_forget(struct te_device *te, u64 key, const struct te_port *except)
{
	struct te_station *station = te_station_find(te, key);
	const struct te_port *port = te_station_host_port(station);

	if (port && port != except)
		te_station_lose_port(station, port);
}

static void te_move_announce(struct te_device *te, const struct te_move *move)
{
	const struct te_port *port = te_port_find(te, move->ifindex);
	struct teplane_control forget;

	if (!port || !te_link_is_host(&port->bridged))
		return;
	te_move_forget(te, move->key, port);
	te_control_init(te, &forget, TEPLANE_CONTROL_FORGET, move->key, NULL);
	te_control_originate(te, &forget);
}

static void te_moves_work(struct work_struct *work)
{
	struct te_device *te = container_of(work, struct te_bridge, moves.work.work)->te;
	struct te_move move;

	while (te_move_take_due(te->bridge, &move)) {
		te_packet_path_enter();
		te_move_announce(te, &move);
		te_packet_path_exit();
		cond_resched();
	}
}

void te_moves_init(struct te_moves *moves)
{
	INIT_DELAYED_WORK(&moves->work, te_moves_work);
}

void te_moves_stop(struct te_moves *moves)
{
	cancel_delayed_work_sync(&moves->work);
	moves->count = 0;
}
