// SPDX-License-Identifier: GPL-2.0
#include <linux/if_arp.h>
#include <net/dsa.h>
#include <net/l3mdev.h>

#include "bridge/bridge.h"
#include "bridge/keepalive.h"
#include "datapath/firewall_hooks.h"
#include "datapath/loop.h"
#include "datapath/netfilter.h"
#include "datapath/own.h"
#include "enslave.h"
#include "fibsync/queue.h"
#include "housekeeping.h"
#include "label/table.h"
#include "neighbour/resolve.h"
#include "nexthop/group.h"
#include "route/table.h"
#include "vrf.h"

int te_port_check_free(struct net_device *dev, struct netlink_ext_ack *extack)
{
	if (te_port_get(dev))
		NL_SET_ERR_MSG(extack, "Interface is already a port of a teplane device");
	else if (netif_is_bridge_port(dev))
		NL_SET_ERR_MSG(extack, "Interface is a port of a bridge; take it out first");
	else if (netif_is_bond_slave(dev))
		NL_SET_ERR_MSG(extack, "Interface is a member of a bond; add the bond instead");
	else if (netif_is_macvlan_port(dev))
		NL_SET_ERR_MSG(extack,
			       "Interface carries a macvlan; add that instead (VRRP in converting.md)");
	else if (netdev_master_upper_dev_get(dev) && !netif_is_l3_slave(dev))
		NL_SET_ERR_MSG(extack, "Interface already has a master; release it first");
	else if (netdev_is_rx_handler_busy(dev))
		NL_SET_ERR_MSG(extack, "Another driver, such as ipvlan, holds the interface");
	else
		return 0;
	return -EBUSY;
}

/* Such a tunnel finds each packet's peer by its route. An IP tunnel keeps its remote address where
 * Ethernet has the broadcast address.
 */
static bool te_is_multipoint_tunnel(const struct net_device *dev)
{
	if (dev->type == ARPHRD_TUNNEL || dev->type == ARPHRD_TUNNEL6 || dev->type == ARPHRD_SIT)
		return !memchr_inv(dev->broadcast, 0, dev->addr_len);
	return dev->type != ARPHRD_ETHER && dev_has_header(dev);
}

static int te_port_check(struct te_device *te, struct net_device *dev,
			 struct netlink_ext_ack *extack)
{
	if (dev == te->dev || netdev_has_upper_dev(te->dev, dev)) {
		NL_SET_ERR_MSG(extack, "The device, or an interface on it, makes a loop");
		return -ELOOP;
	}
	if (te_device_get(dev)) {
		NL_SET_ERR_MSG(extack, "A teplane device as a port could make a loop");
		return -ELOOP;
	}
	if (dev_is_mac_header_xmit(dev) &&
	    (dev->type != ARPHRD_ETHER || dev->addr_len != ETH_ALEN)) {
		NL_SET_ERR_MSG(extack, "Not an Ethernet interface, a tunnel or a PPP link");
		return -EINVAL;
	}
	if (te_is_multipoint_tunnel(dev)) {
		NL_SET_ERR_MSG(extack, "The tunnel has many peers; give it a remote address");
		return -EINVAL;
	}
	if (dev->priv_flags & IFF_NO_RX_HANDLER || netdev_uses_dsa(dev)) {
		NL_SET_ERR_MSG(extack, "The interface's driver does not allow it to be a port");
		return -EOPNOTSUPP;
	}
	/* A transaction may free it from another device. */
	return te_port_get(dev) ? 0 : te_port_check_free(dev, extack);
}

int te_port_check_role(const struct te_port *port, enum teplane_role role,
		       struct netlink_ext_ack *extack)
{
	if (role != TEPLANE_ROLE_BRIDGED || (!port->bare && !port->vrf))
		return 0;
	if (port->bare)
		NL_SET_ERR_MSG(extack, "Only an Ethernet interface can be a bridged port");
	else
		NL_SET_ERR_MSG(extack, "A bridged port cannot be in a VRF; put the device there");
	return -EINVAL;
}

int te_ports_check_room(unsigned int count, struct netlink_ext_ack *extack)
{
	if (count <= TEPLANE_MAX_PORTS)
		return 0;
	NL_SET_ERR_MSG(extack, "A device has at most " __stringify(TEPLANE_MAX_PORTS) " ports");
	return -ENOSPC;
}

/* After its carrier returns, an interface cannot send until linkwatch has restarted its queues. */
static bool te_port_is_up(const struct net_device *dev)
{
	return netif_running(dev) && !qdisc_tx_is_noop(dev);
}

void te_port_announce(struct te_port *port)
{
	port->alive = te_port_usable(port);
	te_announce(port->te, TEPLANE_CMD_PORT_NTF, .port = port);
}

/* Call this once the port has been added, or has new settings. */
void te_port_changed(struct te_port *port)
{
	te_port_announce(port);
	te_mirror_reconsider(port->te);
}

/* Takes all that @role needs of the kernel, so that te_port_take_role() cannot fail. */
int te_port_prepare_role(struct te_port *port, enum teplane_role role)
{
	if (role == TEPLANE_ROLE_CORE)
		return te_hooks_add_core_port(port->te);
	if (role == TEPLANE_ROLE_BRIDGED)
		return te_hooks_watch_ingress(port->te) ?: dev_set_promiscuity(port->dev, 1);
	return 0;
}

void te_port_release_role(struct te_port *port, enum teplane_role role)
{
	if (role == TEPLANE_ROLE_CORE)
		te_hooks_del_core_port(port->te);
	else if (role == TEPLANE_ROLE_BRIDGED)
		dev_set_promiscuity(port->dev, -1);
}

/* Unless the port has @role already, that must have been prepared. */
void te_port_take_role(struct te_port *port, enum teplane_role role)
{
	enum teplane_role old = port->role;

	if (role == old)
		return;
	if (role == TEPLANE_ROLE_BRIDGED)
		te_bridge_join(port);
	WRITE_ONCE(port->role, role);
	if (old == TEPLANE_ROLE_BRIDGED)
		te_bridge_leave(port);
	te_port_release_role(port, old);
}

static void te_port_set_allmulti(struct te_port *port, bool on)
{
	if (on != port->allmulti && !dev_set_allmulti(port->dev, on ? 1 : -1))
		port->allmulti = on;
}

/* An interface filters out the multicast groups that the router has not joined. A multicast route
 * needs those groups, and so does a core port, where a labelled packet may be for any group.
 */
static void te_port_update_filter(struct te_port *port)
{
	te_port_set_allmulti(port, port->te->routes_multicast || te_port_is_core(port));
}

/* Call this when the device goes up or down, or has new settings. */
void te_ports_update_routing(struct te_device *te)
{
	struct te_port *port;
	unsigned long ifindex;

	te_for_each_port(te, ifindex, port)
		te_port_update_routing(port);
}

void te_ports_follow_routes(struct te_device *te)
{
	struct te_port *port;
	unsigned long ifindex;

	if (te->routes_multicast == !!te->routes->multicast)
		return;
	te->routes_multicast = te->routes->multicast;
	te_for_each_port(te, ifindex, port)
		te_port_update_filter(port);
}

/* Returns a routed port that next hops can name, but that neither @te nor @dev knows of yet. It is
 * either attached, joined and started, or discarded.
 */
struct te_port *te_port_create(struct te_device *te, struct net_device *dev,
			       struct netlink_ext_ack *extack)
{
	struct te_port *port;
	int err;

	ASSERT_RTNL();
	err = te_port_check(te, dev, extack);
	if (err)
		return ERR_PTR(err);
	port = te_port_alloc(te, dev);
	if (!port)
		return ERR_PTR(-ENOMEM);
	err = xa_reserve(&te->ports, dev->ifindex, TE_GFP);
	if (err) {
		te_port_free(port);
		return ERR_PTR(err);
	}
	port->up = te_port_is_up(dev);
	port->vrf = l3mdev_master_ifindex(dev);
	te_port_update_speed(port, false);
	return port;
}

/* An interface has one master. If that is a VRF, the device is only another upper interface. */
static int te_port_link(struct te_port *port, struct netlink_ext_ack *extack)
{
	struct net_device *upper = port->te->dev;
	int err = port->vrf ? netdev_upper_dev_link(port->dev, upper, extack) :
			      netdev_master_upper_dev_link(port->dev, upper, NULL, NULL, extack);

	if (err == -EMLINK)
		NL_SET_ERR_MSG(extack, "Devices would be stacked too deep");
	port->linked = !err;
	return err;
}

static void te_port_unlink(struct te_port *port)
{
	if (port->linked)
		netdev_upper_dev_unlink(port->dev, port->te->dev);
	port->linked = false;
}

/* Enslaves the interface. Its frames still go to the kernel, or to the port of another device that
 * it is being taken from.
 */
int te_port_attach(struct te_port *port, struct netlink_ext_ack *extack)
{
	struct te_port *previous = te_port_get(port->dev);
	int err = te_port_check(port->te, port->dev, extack);

	if (err)
		return err;
	if (port->vrf != l3mdev_master_ifindex(port->dev)) {
		NL_SET_ERR_MSG(extack, "The interface has just changed its VRF; try again");
		return -EBUSY;
	}
	if (previous)
		te_port_unlink(previous);
	err = te_port_link(port, extack);
	if (err || previous)
		return err;
	/* Packets that LRO has merged cannot be split again for forwarding. */
	dev_disable_lro(port->dev);
	return netdev_rx_handler_register(port->dev, te_receive, port);
}

/* Frees a port that has not joined, whether or not it has been attached. If it was being taken from
 * another device, and the kernel does not let that have it back, this returns that device's port,
 * which the caller must delete.
 */
struct te_port *te_port_discard(struct te_port *port)
{
	struct te_port *previous = te_port_get(port->dev);
	struct net_device *dev = port->dev;

	if (previous == port) {
		netdev_rx_handler_unregister(dev);
		previous = NULL;
	}
	te_port_unlink(port);
	xa_release(&port->te->ports, dev->ifindex);
	te_port_free(port);
	if (previous && !previous->linked && te_port_link(previous, NULL))
		return previous;
	return NULL;
}

/* Until now, the port was not told of its link or its neighbours. */
static void te_port_catch_up(struct te_port *port)
{
	WRITE_ONCE(port->up, te_port_is_up(port->dev));
	if (list_empty(&port->gateways))
		return;
	te_gateways_catch_up(port);
	te_housekeeping_run(port->te);
}

/* From here on, the device can send by the port. */
void te_port_join(struct te_port *port)
{
	struct te_device *te = port->te;

	xa_store(&te->ports, port->dev->ifindex, port, TE_GFP);
	te->port_count++;
	te_device_changed(te);
	te_port_catch_up(port);
}

/* Lets the port take its frames, as its role says. Call it again when the role has changed. */
void te_port_start(struct te_port *port)
{
	te_vrf_update(port->te, port);
	te_port_update_filter(port);
	te_port_update_routing(port);
	if (te_port_get(port->dev) != port) {
		rcu_assign_pointer(port->dev->rx_handler_data, port);
		te_port_catch_up(port);
		/* The answers that its packets wait for have gone to the other device. */
		te_resolve_purge(port);
	}
	if (te_port_is_bridged(port))
		te_bridge_open(port);
	else
		te_firewall_add_port(port);
}

/* Adds a routed port outside any transaction. */
int te_port_add(struct te_device *te, struct net_device *dev, struct netlink_ext_ack *extack)
{
	int err = te_ports_check_room(te->port_count + 1, extack);
	struct te_port *port = err ? ERR_PTR(err) : te_port_create(te, dev, extack);
	const struct te_port *other;
	unsigned long ifindex;

	if (IS_ERR(port))
		return PTR_ERR(port);
	te_for_each_port(te, ifindex, other)
		err = err ?: te_vrf_check_same(port, other, extack);
	err = err ?: te_port_check_free(dev, extack) ?: te_port_attach(port, extack);
	if (err) {
		te_port_discard(port);
		return err;
	}
	te_port_join(port);
	te_port_start(port);
	te_port_changed(port);
	return 0;
}

static void te_port_set_up(struct te_port *port, bool up)
{
	bool had_speed = port->speed;

	WRITE_ONCE(port->up, up);
	te_gateways_follow_port(port);
	if (up)
		te_port_update_speed(port, true);
	if (!had_speed && port->speed)
		te_mirror_reconsider(port->te);
	if (te_port_is_bridged(port))
		te_link_update(port);
	if (port->alive != te_port_usable(port))
		te_port_announce(port);
	te_housekeeping_run(port->te);
}

/* Called by the netdev notifier when the port goes up or down, or its carrier changes. */
void te_port_follow_link(struct te_port *port, bool going_down)
{
	te_port_set_up(port, !going_down && te_port_is_up(port->dev));
}

static bool te_route_needs_port(const struct te_route *route, void *port_dev)
{
	const struct net_device *dev = port_dev;

	return route->iif == dev->ifindex || te_hopref_has_lost_all(route->hops);
}

static bool te_label_has_no_hop(struct te_target target, void *unused)
{
	return te_hopref_has_lost_all(target.hops);
}

/* Cannot fail, since the kernel does not ask before it takes an interface away. */
void te_port_del(struct te_port *port)
{
	struct te_device *te = port->te;
	struct net_device *dev = port->dev;

	ASSERT_RTNL();
	/* The port is announced as deleted, so keep te_port_set_up() from announcing it as dead. */
	port->alive = false;
	te_port_set_up(port, false);
	if (te_port_is_bridged(port))
		te_port_take_role(port, TEPLANE_ROLE_ROUTED);

	te_groups_forget_port(port);
	te_routes_flush(te->routes, te_route_needs_port, dev);
	te_labels_flush(te->labels, te_label_has_no_hop, NULL);
	te_groups_del_empty(te);
	xa_erase(&te->ports, dev->ifindex);
	te->port_count--;
	te_device_changed(te);
	te_announce(te, TEPLANE_CMD_PORT_DEL_NTF, .port = port);
	te_mirror_reconsider(te);
	te_vrf_update(te, NULL);
	te_port_set_allmulti(port, false);
	te_ports_follow_routes(te);

	/* After the grace period, no packet is leaving by the port. */
	if (te_port_get(dev) == port)
		netdev_rx_handler_unregister(dev);
	else	/* another device has taken the interface over */
		synchronize_net();
	te_port_unlink(port);

	te_port_take_role(port, TEPLANE_ROLE_ROUTED);
	te_resolve_purge(port);
	te_port_free(port);
}
