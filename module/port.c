// SPDX-License-Identifier: GPL-2.0
#include <linux/ethtool.h>
#include <linux/if_arp.h>
#include <linux/if_macvlan.h>
#include <linux/if_vlan.h>
#include <net/dsa.h>
#include <net/sch_generic.h>

#include "group/group.h"
#include "neighbour/gateway.h"
#include "netlink/event.h"
#include "packet/receive.h"
#include "port.h"
#include "upkeep.h"

struct te_port *te_port_get_rtnl(const struct net_device *dev)
{
	if (rtnl_dereference(dev->rx_handler) != te_receive)
		return NULL;
	return rtnl_dereference(dev->rx_handler_data);
}

struct te_port *te_port_get_rcu(const struct net_device *dev)
{
	if (rcu_access_pointer(dev->rx_handler) != te_receive)
		return NULL;
	return rcu_dereference(dev->rx_handler_data);
}

static int te_port_check_free(struct net_device *dev, struct netlink_ext_ack *extack)
{
	if (te_port_get_rtnl(dev))
		NL_SET_ERR_MSG(extack, "Interface is already a port of a teplane device");
	else if (netif_is_bridge_port(dev))
		NL_SET_ERR_MSG(extack, "Interface is a port of a bridge; take it out first");
	else if (netif_is_bond_slave(dev))
		NL_SET_ERR_MSG(extack, "Interface is a member of a bond; add the bond instead");
	else if (netif_is_macvlan_port(dev))
		NL_SET_ERR_MSG(extack, "Interface carries a macvlan; delete the macvlan first");
	else if (netdev_master_upper_dev_get(dev))
		NL_SET_ERR_MSG(extack, "Interface already has a master; release it first");
	else if (netdev_is_rx_handler_busy(dev))
		NL_SET_ERR_MSG(extack, "Another driver, such as ipvlan, holds the interface");
	else
		return 0;
	return -EBUSY;
}

static int te_port_check(struct te_device *te, struct net_device *dev,
			 struct netlink_ext_ack *extack)
{
	if (dev == te->dev || netdev_has_upper_dev(te->dev, dev)) {
		NL_SET_ERR_MSG(extack, "The device, or an interface on it, makes a loop");
		return -ELOOP;
	}
	if (te_is_device(dev)) {
		NL_SET_ERR_MSG(extack, "A teplane device as a port could make a loop");
		return -ELOOP;
	}
	if (dev->type != ARPHRD_ETHER || dev->addr_len != ETH_ALEN) {
		NL_SET_ERR_MSG(extack, "Not an Ethernet interface");
		return -EINVAL;
	}
	if (dev->priv_flags & IFF_NO_RX_HANDLER || netdev_uses_dsa(dev)) {
		NL_SET_ERR_MSG(extack, "The interface's driver does not allow it to be a port");
		return -EOPNOTSUPP;
	}
	if (te->port_count == TEPLANE_MAX_PORTS) {
		NL_SET_ERR_MSG(extack,
			       "A device has at most " __stringify(TEPLANE_MAX_PORTS) " ports");
		return -ENOSPC;
	}
	return te_port_check_free(dev, extack);
}

/* The result outlives the port: these devices go when their lower one does. */
static struct net_device *te_port_find_link(struct net_device *dev)
{
	for (;;) {
		if (is_vlan_dev(dev))
			dev = vlan_dev_real_dev(dev);
		else if (netif_is_macvlan(dev))
			dev = macvlan_dev_real_dev(dev);
		else
			return dev;
	}
}

/* A carrier that returns is of no use until link watch has restarted the queues. */
static bool te_port_is_up(const struct net_device *dev)
{
	return netif_running(dev) && !qdisc_tx_is_noop(dev);
}

void te_port_update_routing(struct te_port *port)
{
	WRITE_ONCE(port->routing, netif_running(port->te->dev) && !te_port_is_bridged(port));
}

static void te_port_announce(struct te_port *port)
{
	port->alive = te_port_usable(port);
	te_event_port(port);
}

/* Once it has been added, or has new settings. */
void te_port_changed(struct te_port *port)
{
	te_port_announce(port);
	te_mirror_reload(port->te);
}

/* A link that is down has none, and will most likely come back with the one that it had.
 * A notifier is @locked: it runs under the driver's own lock, where the driver has one.
 */
void te_port_update_speed(struct te_port *port, bool locked)
{
	struct ethtool_link_ksettings link;
	int err = locked ? netif_get_link_ksettings(port->dev, &link) :
			   __ethtool_get_link_ksettings(port->dev, &link);

	if (!err && link.base.speed && link.base.speed != SPEED_UNKNOWN)
		WRITE_ONCE(port->speed, link.base.speed * 1000000ULL);
}

void te_port_count_refusal(const struct te_port *port, struct te_amount amount)
{
	te_tallies_add(port->te->tallies, TEPLANE_DROP_TRANSMIT, amount.packets);
	te_traffic_add(port->refused, amount);
}

/* ARP would not reach a bridged port, and no packet is routed from one. */
static bool te_port_is_in_routes(struct te_port *port)
{
	struct te_route_cursor cursor = {};
	const struct te_gateway *gateway;
	const struct te_route *route;
	const struct te_hop *hop;

	list_for_each_entry(gateway, &port->gateways, node) {
		list_for_each_entry(hop, &gateway->hops, user) {
			if (!hop->set->mirrored)
				return true;
			cond_resched();
		}
	}
	while ((route = te_routes_next(&port->te->routes, &cursor))) {
		if (route->iif == port->dev->ifindex)
			return true;
		cond_resched();
	}
	return false;
}

static int te_port_take_role(struct te_port *port, enum teplane_role role)
{
	enum teplane_role old = port->role;
	int err = 0;

	if (role == old)
		return 0;
	if (role == TEPLANE_ROLE_CORE)
		err = te_border_hold(port->te);
	else if (role == TEPLANE_ROLE_BRIDGED)
		err = te_bridge_join(port);
	if (err)
		return err;

	WRITE_ONCE(port->role, role);
	if (old == TEPLANE_ROLE_CORE)
		te_border_put(port->te);
	else if (old == TEPLANE_ROLE_BRIDGED)
		te_bridge_leave(port);
	return 0;
}

static void te_port_set_allmulti(struct te_port *port, bool on)
{
	if (on != port->allmulti && !dev_set_allmulti(port->dev, on ? 1 : -1))
		port->allmulti = on;
}

/* An interface passes only the groups that the router has joined. A label can claim any. */
static void te_port_update_filter(struct te_port *port)
{
	te_port_set_allmulti(port, port->te->routes_multicast || te_port_is_core(port));
}

void te_ports_follow_routes(struct te_device *te)
{
	struct te_port *port;
	unsigned long ifindex;

	if (te->routes_multicast == !!te->routes.multicast)
		return;
	te->routes_multicast = te->routes.multicast;
	te_for_each_port(te, ifindex, port)
		te_port_update_filter(port);
}

static void te_port_start(struct te_port *port)
{
	te_port_update_filter(port);
	te_port_update_routing(port);
	if (te_port_is_bridged(port))
		te_bridge_open(port);
}

int te_port_set_role(struct te_port *port, enum teplane_role role, struct netlink_ext_ack *extack)
{
	int err;

	if (role == TEPLANE_ROLE_BRIDGED && role != port->role && te_port_is_in_routes(port)) {
		NL_SET_ERR_MSG(extack, "A next hop or an iif names the port; remove those first");
		return -EBUSY;
	}
	err = te_port_take_role(port, role);
	if (!err)
		te_port_start(port);
	return err;
}

static void te_port_free(struct te_port *port)
{
	te_percpu_free(port->rx);
	te_percpu_free(port->tx);
	te_percpu_free(port->refused);
	kfree(port);
}

static struct te_port *te_port_alloc(struct te_device *te, struct net_device *dev)
{
	struct te_port *port = kzalloc_obj(*port, TE_GFP);

	if (!port)
		return NULL;
	port->te = te;
	port->dev = dev;
	port->link = te_port_find_link(dev);
	port->bridged.state = TEPLANE_LINK_DOWN;
	INIT_LIST_HEAD(&port->gateways);
	te_hold_init(&port->hold);
	port->rx = te_traffic_alloc();
	port->tx = te_traffic_alloc();
	port->refused = te_traffic_alloc();
	if (!port->rx || !port->tx || !port->refused) {
		te_port_free(port);
		return NULL;
	}
	return port;
}

/* It is up while the switch runs. */
int te_port_add_self(struct te_device *te)
{
	int err;

	te->self = te_port_alloc(te, te->dev);
	if (!te->self)
		return -ENOMEM;
	te->self->bridged.state = TEPLANE_LINK_HOST;
	err = xa_insert(&te->ports, 0, te->self, TE_GFP);
	if (err)
		te_port_free(te->self);
	return err;
}

void te_port_free_self(struct te_device *te)
{
	xa_destroy(&te->ports);
	te_hold_purge(te->self);
	te_port_free(te->self);
}

/* Its frames go to the stack until it has its role. */
struct te_port *te_port_add(struct te_device *te, struct net_device *dev, enum teplane_role role,
			    bool host_only, struct netlink_ext_ack *extack)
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

	port->up = te_port_is_up(dev);
	te_port_update_speed(port, false);
	port->bridged.host_only = host_only;
	err = xa_insert(&te->ports, dev->ifindex, port, TE_GFP);
	if (err)
		goto err_free;
	err = netdev_master_upper_dev_link(dev, te->dev, NULL, NULL, extack);
	if (err == -EMLINK)
		NL_SET_ERR_MSG(extack, "Devices would be stacked too deep");
	if (err)
		goto err_erase;
	/* LRO merges packets in a way that cannot be undone. */
	dev_disable_lro(dev);
	err = netdev_rx_handler_register(dev, te_receive, port);
	if (err)
		goto err_unlink;

	te->port_count++;
	te_device_changed(te);
	err = te_port_take_role(port, role);
	if (err) {
		te_port_del(port);
		return ERR_PTR(err);
	}
	te_port_start(port);
	return port;

err_unlink:
	netdev_upper_dev_unlink(dev, te->dev);
err_erase:
	xa_erase(&te->ports, dev->ifindex);
	/* A held frame may have looked it up. */
	synchronize_net();
err_free:
	te_port_free(port);
	return ERR_PTR(err);
}

static void te_port_set_up(struct te_port *port, bool up)
{
	bool had_speed = port->speed;

	WRITE_ONCE(port->up, up);
	if (up)
		te_port_update_speed(port, true);
	if (!had_speed && port->speed)
		te_mirror_reload(port->te);
	if (te_port_is_bridged(port))
		te_link_update(port);
	if (port->alive != te_port_usable(port))
		te_port_announce(port);
	te_upkeep_run(port->te);
}

static bool te_route_needs_port(const struct te_route *route, void *port_dev)
{
	const struct net_device *dev = port_dev;

	/* An emptied mirror leaves its packets to the stack, and a shorter prefix might not. */
	return route->iif == dev->ifindex ||
	       (te_way_is_emptied(route->way) && !te_route_is_mirrored(route));
}

static bool te_label_has_no_hop(const struct te_label *entry, void *unused)
{
	return te_way_is_emptied(entry->way);
}

/* Cannot fail, since the kernel does not ask before it takes an interface away. */
void te_port_del(struct te_port *port)
{
	struct te_device *te = port->te;
	struct net_device *dev = port->dev;

	ASSERT_RTNL();
	/* It is announced as gone, and not as dead. */
	port->alive = false;
	te_port_set_up(port, false);
	if (te_port_is_bridged(port))
		te_port_take_role(port, TEPLANE_ROLE_ROUTED);

	te_groups_forget_port(port);
	te_routes_flush(&te->routes, te_route_needs_port, dev);
	te_labels_flush(&te->labels, te_label_has_no_hop, NULL);
	te_groups_del_empty(te);
	xa_erase(&te->ports, dev->ifindex);
	te->port_count--;
	te_device_changed(te);
	te_event_port_del(port);
	te_mirror_reload(te);
	te_port_set_allmulti(port, false);
	te_ports_follow_routes(te);

	/* Its grace period also ends the packets that were leaving by this port. */
	netdev_rx_handler_unregister(dev);
	netdev_upper_dev_unlink(dev, te->dev);

	te_port_take_role(port, TEPLANE_ROLE_ROUTED);
	te_hold_purge(port);
	te_port_free(port);
}

static int te_port_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	struct net_device *dev = netdev_notifier_info_to_dev(ptr);
	struct te_port *port;

	if (event != NETDEV_UP && event != NETDEV_CHANGE && event != NETDEV_GOING_DOWN &&
	    event != NETDEV_PRE_TYPE_CHANGE && event != NETDEV_UNREGISTER &&
	    event != NETDEV_CHANGENAME)
		return NOTIFY_DONE;
	port = te_port_get_rtnl(dev);
	if (!port)
		return NOTIFY_DONE;

	switch (event) {
	case NETDEV_PRE_TYPE_CHANGE:
		return NOTIFY_BAD;
	case NETDEV_CHANGENAME:
		te_port_announce(port);
		break;
	case NETDEV_UNREGISTER:
		/* They may go in one batch, as with their namespace. */
		if (port->te->dev->reg_state != NETREG_REGISTERED)
			te_device_empty(port->te);
		te_port_del(port);
		break;
	default:
		te_port_set_up(port, event != NETDEV_GOING_DOWN && te_port_is_up(dev));
	}
	return NOTIFY_DONE;
}

static struct notifier_block te_port_notifier = {
	.notifier_call = te_port_event,
};

int __init te_port_register(void)
{
	return register_netdevice_notifier(&te_port_notifier);
}

void te_port_unregister(void)
{
	unregister_netdevice_notifier(&te_port_notifier);
}
