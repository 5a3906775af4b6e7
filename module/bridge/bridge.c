// SPDX-License-Identifier: GPL-2.0
#include "ageing.h"
#include "bridge.h"
#include "keepalive.h"
#include "link.h"
#include "move.h"
#include "neighbour/gateway.h"
#include "neighbour/self.h"
#include "nexthop/group.h"
#include "repair.h"
#include "seen.h"
#include "station.h"

int te_bridge_init(struct te_device *te)
{
	struct te_bridge *bridge = te->bridge;

	bridge->te = te;
	eth_random_addr(bridge->id);
	atomic_set(&bridge->sequence, get_random_u32());
	spin_lock_init(&bridge->lock);
	te_seen_init(&bridge->seen);
	te_repairs_init(&bridge->repairs);
	te_moves_init(&bridge->moves);
	INIT_DELAYED_WORK(&bridge->link_work, te_links_work);
	INIT_DELAYED_WORK(&bridge->ageing_work, te_ageing_work);
	return te_stations_init(bridge);
}

void te_bridge_destroy(struct te_device *te)
{
	WARN_ON_ONCE(te->bridge->station_count);
	rhashtable_destroy(&te->bridge->stations);
}

/* The switch runs while the device is up and has a bridged port. */
static bool te_bridge_is_running(const struct te_device *te)
{
	return te->self->up;
}

static void te_bridge_set_running(struct te_device *te, bool running)
{
	WRITE_ONCE(te->self->up, running);
	te_gateways_follow_port(te->self);
	te_groups_refresh(te);
	te_request_housekeeping(te);
}

void te_bridge_reconfigure(struct te_device *te)
{
	struct te_bridge *bridge = te->bridge;

	if (!te_bridge_is_running(te))
		return;
	atomic_set_release(&bridge->reconfigured, 1);
	te_links_wake(te);
	mod_delayed_work(system_dfl_wq, &bridge->ageing_work, 0);
}

void te_bridge_start(struct te_device *te)
{
	struct te_port *port;
	unsigned long ifindex;

	if (te_bridge_is_running(te) || !netif_running(te->dev) || !te->bridged_count)
		return;
	te_bridge_set_running(te, true);
	te_for_each_port(te, ifindex, port)
		if (te_port_is_bridged(port))
			te_link_update(port);
	te_bridge_reconfigure(te);
}

void te_bridge_stop(struct te_device *te)
{
	struct te_bridge *bridge = te->bridge;
	struct te_port *port;
	unsigned long ifindex;

	if (!te_bridge_is_running(te))
		return;
	te_bridge_set_running(te, false);
	te_for_each_port(te, ifindex, port)
		if (te_port_is_bridged(port))
			te_link_close(port);

	/* With every link down, no frame can queue a work item any more. The repair work can still
	 * queue the moves' work, so the repairs are stopped first.
	 */
	synchronize_net();
	cancel_delayed_work_sync(&bridge->link_work);
	cancel_delayed_work_sync(&bridge->ageing_work);
	te_repairs_stop(te);
	te_moves_stop(&bridge->moves);
	te_stations_drop(te, NULL);
	te_seen_expire(te, true);
}

/* The port must be promiscuous. Its link stays down until te_bridge_open(). */
void te_bridge_join(struct te_port *port)
{
	struct te_bridge *bridge = port->te->bridge;
	unsigned int slot = 0;

	while (rcu_access_pointer(bridge->ports[slot]))
		slot++;
	port->bridged.slot = slot;
	rcu_assign_pointer(bridge->ports[slot], port);
	WRITE_ONCE(bridge->slots, max(bridge->slots, slot + 1));
	WRITE_ONCE(port->te->bridged_count, port->te->bridged_count + 1);
	te_bridge_start(port->te);
}

/* Call this after te_bridge_join(), once port->role says that the port is bridged. */
void te_bridge_open(struct te_port *port)
{
	te_link_update(port);
	if (port->te->bridged_count == 1)
		te_self_neighs_update(port->te);
}

/* Call this once port->role has changed. Frames may use the port for one more grace period. */
void te_bridge_leave(struct te_port *port)
{
	struct te_bridge *bridge = port->te->bridge;

	te_link_close(port);
	RCU_INIT_POINTER(bridge->ports[port->bridged.slot], NULL);
	WRITE_ONCE(port->te->bridged_count, port->te->bridged_count - 1);
	if (!port->te->bridged_count) {
		te_bridge_stop(port->te);
		te_self_neighs_update(port->te);
	}
}

void te_bridge_set_host_only(struct te_port *port, bool host_only)
{
	struct te_bridge *bridge = port->te->bridge;

	if (port->bridged.host_only == host_only)
		return;
	spin_lock_bh(&bridge->lock);
	WRITE_ONCE(port->bridged.host_only, host_only);
	spin_unlock_bh(&bridge->lock);
	if (!te_port_is_bridged(port))
		return;
	te_link_update(port);
	te_bridge_reconfigure(port->te);
}
