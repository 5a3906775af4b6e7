// SPDX-License-Identifier: GPL-2.0
#include "bridge/bridge.h"
#include "datapath/loop.h"
#include "device.h"
#include "device/enslave.h"
#include "device/vrf.h"
#include "neighbour/gateway.h"
#include "nexthop/rate.h"
#include "port.h"

bool te_txn_port_leaves(const struct te_port *port)
{
	if (port->change)
		return port->change->verb == TE_DEL;
	return port != port->te->self && te_txn_find_flush(port->te, TE_OBJECT_PORT, 0);
}

/* The port that @te will have for the ifindex or alias @number, or NULL. @txn may be NULL. */
struct te_port *te_txn_use_port(struct te_txn *txn, struct te_device *te, u32 number)
{
	u32 ifindex = te_txn_ifindex(txn, number);
	struct te_port *port = te_port_find(te, ifindex);

	if (port)
		return te_txn_port_leaves(port) ? NULL : port;
	port = txn ? xa_load(&txn->new_ports, ifindex) : NULL;
	return port && port->te == te ? port : NULL;
}

static bool te_port_has_staying_hop(const struct te_port *port)
{
	const struct te_gateway *gateway;
	const struct te_hop *hop;

	list_for_each_entry(gateway, &port->gateways, node) {
		list_for_each_entry(hop, &gateway->hops, user) {
			if (!hop->set->mirrored && !hop->set->leaving)
				return true;
			cond_resched();
		}
	}
	return false;
}

/* A port cannot be bridged while a next hop or a route's iif names it: the kernel would hear no ARP
 * on it, and no packet would be routed from it.
 */
static int te_port_check_unrouted(struct te_txn *txn, const struct te_port *port)
{
	bool named = te_port_has_staying_hop(port);
	struct te_route_cursor cursor = {};
	const struct te_route *route;
	int err;

	while (!named && (route = te_routes_next(port->te->routes, &cursor))) {
		named = route->iif == port->dev->ifindex && !route->leaving;
		err = te_txn_pause(txn);
		if (err)
			return err;
	}
	if (named)
		return te_txn_refuse(txn, EBUSY,
				     "A next hop or an iif names the port; remove those first");
	return 0;
}

static int te_port_check_settings(struct te_txn *txn, const struct te_port_change *change)
{
	const struct te_port *port = change->port;

	if (port->rate && !change->settings.rate && !port->speed && te_port_rate_is_used(port))
		return te_txn_refuse(txn, EBUSY,
				     "A group needs the port's rate, as the link has no speed");
	if (change->settings.role == TEPLANE_ROLE_BRIDGED && !te_port_is_bridged(port))
		return te_port_check_unrouted(txn, port);
	return 0;
}

static int te_port_check_vrf(struct te_txn *txn, const struct te_port *port)
{
	const struct te_port *other;
	unsigned long ifindex;

	te_for_each_port(port->te, ifindex, other)
		if (!te_txn_port_leaves(other))
			return te_vrf_check_same(port, other, txn->extack);
	xa_for_each(&txn->new_ports, ifindex, other)
		if (other->te == port->te)
			return te_vrf_check_same(port, other, txn->extack);
	return 0;
}

/* An interface can be taken from another device that gives it up. */
static int te_port_check_new(struct te_txn *txn, const struct te_port *port)
{
	struct te_port *previous = te_port_get(port->dev);
	const struct te_device *te = port->te;
	int err;

	err = te_ports_check_room(te->port_count + te->change->device.new_ports, txn->extack) ?:
	      te_port_check_vrf(txn, port);
	if (err || !previous || te_txn_port_leaves(previous))
		return err;
	/* Its device is deleted last, and by then the interface may have gone. */
	if (te_txn_device_leaves(previous->te))
		return te_txn_del_port(txn, previous);
	return te_port_check_free(port->dev, txn->extack);
}

static int te_port_attach_change(struct te_txn *txn, struct te_change *change)
{
	struct te_port_change *new = &change->port;
	int err = change->verb == TE_ADD ? te_port_attach(new->port, txn->extack) : 0;

	if (err || new->settings.role == new->port->role)
		return err;
	err = te_port_prepare_role(new->port, new->settings.role);
	new->role_ready = !err;
	return err;
}

/* Returns false if the port has to wait for a bridged port that is being deleted. */
static bool te_port_switch_role(struct te_port_change *change)
{
	struct te_port *port = change->port;

	if (change->role_ready && change->settings.role == TEPLANE_ROLE_BRIDGED &&
	    port->te->bridged_count == TEPLANE_MAX_PORTS)
		return false;
	te_port_take_role(port, change->settings.role);
	change->role_ready = false;
	return true;
}

/* Gives the port what new next hops may need of it, and takes nothing that old ones may. */
static void te_port_open(struct te_change *change)
{
	const struct te_port_settings *settings = &change->port.settings;
	struct te_port *port = change->port.port;

	if (settings->rate)
		WRITE_ONCE(port->rate, settings->rate);
	/* This comes before the role, so that the port is never bridged without it. */
	te_bridge_set_host_only(port, settings->host_only);
	if (settings->role != TEPLANE_ROLE_BRIDGED) {
		if (settings->role == TEPLANE_ROLE_CORE || te_port_is_bridged(port))
			te_port_switch_role(&change->port);
	} else if (change->verb == TE_ADD && te_port_get(port->dev) == port) {
		if (te_port_switch_role(&change->port))
			te_port_start(port);
	}
}

static int te_port_run(struct te_txn *txn, struct te_change *change)
{
	struct te_port *port = change->port.port;
	bool adds = change->verb == TE_ADD;
	int err;

	switch (txn->phase) {
	case TE_PHASE_CHECK:
		err = te_port_check_role(port, change->port.settings.role, txn->extack);
		if (err)
			return err;
		if (adds)
			return te_port_check_new(txn, port) ?: TE_PHASE_ATTACH;
		return te_port_check_settings(txn, &change->port) ?: TE_PHASE_ATTACH;
	case TE_PHASE_ATTACH:
		return te_port_attach_change(txn, change) ?:
		       adds ? TE_PHASE_JOIN : TE_PHASE_OPEN_PORTS;
	case TE_PHASE_JOIN:
		te_port_join(port);
		return TE_PHASE_OPEN_PORTS;
	case TE_PHASE_OPEN_PORTS:
		te_port_open(change);
		return TE_PHASE_START_PORTS;
	case TE_PHASE_START_PORTS:
		WRITE_ONCE(port->rate, change->port.settings.rate);
		te_port_switch_role(&change->port);
		te_port_start(port);
		return TE_PHASE_CLOSE;
	case TE_PHASE_OLD_PORTS:
		te_port_del(port);
		return TE_PHASE_DONE;
	default:
		port->change = NULL;
		if (change->port.role_ready && te_port_switch_role(&change->port)) {
			te_port_start(port);
			te_port_changed(port);
		}
		return TE_PHASE_DONE;
	}
}

/* A deleted port is announced as it goes. */
static void te_port_announce_change(const struct te_change *change)
{
	if (change->verb != TE_DEL)
		te_port_changed(change->port.port);
}

static void te_port_undo(struct te_change *change)
{
	struct te_port *port = change->port.port, *lost;

	if (!port)
		return;
	port->change = NULL;
	if (change->port.role_ready)
		te_port_release_role(port, change->port.settings.role);
	lost = change->verb == TE_ADD ? te_port_discard(port) : NULL;
	if (!lost)
		return;
	netdev_warn(lost->dev, "could not be given back to %s\n", lost->te->dev->name);
	if (lost->change)
		lost->change->port.port = NULL;
	te_port_del(lost);
}

static const struct te_change_ops te_port_change_ops = {
	.object		= TE_OBJECT_PORT,
	.run		= te_port_run,
	.announce	= te_port_announce_change,
	.undo		= te_port_undo,
};

static int te_txn_stage_port(struct te_txn *txn, struct te_port *port, enum te_verb verb,
			     struct te_port_settings settings)
{
	static const u8 first_phases[] = {
		[TE_KEEP] = TE_PHASE_CLOSE, [TE_ADD] = TE_PHASE_CHECK,
		[TE_REPLACE] = TE_PHASE_CHECK, [TE_DEL] = TE_PHASE_OLD_PORTS,
	};
	struct te_change *device, *change;

	if (port->change)
		return te_txn_refuse_repeat(txn);
	device = te_txn_note_device(txn, port->te);
	change = device ? te_txn_add(txn, &te_port_change_ops, port->te, verb) : NULL;
	if (!change)
		return -ENOMEM;
	device->device.new_ports += (verb == TE_ADD) - (verb == TE_DEL);
	change->port = (struct te_port_change){ .port = port, .settings = settings };
	port->change = change;
	te_txn_queue(txn, change, first_phases[verb]);
	return 0;
}

int te_txn_add_port(struct te_txn *txn, struct te_device *te, struct net_device *dev,
		    struct te_port_settings settings)
{
	struct te_port *port = te_port_get(dev);
	int err;

	if (xa_load(&txn->new_ports, dev->ifindex))
		return te_txn_refuse_repeat(txn);
	if (port && port->te == te)
		return te_port_check_free(dev, txn->extack);
	port = te_port_create(te, dev, txn->extack);
	if (IS_ERR(port))
		return PTR_ERR(port);
	/* The sets that are prepared next read it. */
	port->rate = settings.rate;
	err = te_txn_stage_port(txn, port, TE_ADD, settings);
	if (err) {
		te_port_discard(port);
		return err;
	}
	return xa_insert(&txn->new_ports, dev->ifindex, port, TE_GFP);
}

int te_txn_set_port(struct te_txn *txn, struct te_port *port, struct te_port_settings settings)
{
	bool same = settings.rate == port->rate && settings.role == port->role &&
		    settings.host_only == port->bridged.host_only;

	return te_txn_stage_port(txn, port, txn->batch && same ? TE_KEEP : TE_REPLACE, settings);
}

int te_txn_del_port(struct te_txn *txn, struct te_port *port)
{
	return te_txn_stage_port(txn, port, TE_DEL, te_port_settings_of(port));
}
