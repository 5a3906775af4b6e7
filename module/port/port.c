// SPDX-License-Identifier: GPL-2.0
#include <linux/ethtool.h>
#include <linux/if_arp.h>
#include <linux/if_macvlan.h>

#include "port.h"

/* The result outlives the port, as a VLAN or macvlan is deleted with its lower interface. */
static struct net_device *te_port_find_lower(struct net_device *dev)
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

/* True for a VLAN, macvlan, bond, bridge or tunnel. A tunnel is recognised by the extra headroom
 * that it asks for.
 */
static bool te_port_is_layered(const struct te_port *port)
{
	return port->lower != port->dev || netif_is_lag_master(port->dev) ||
	       netif_is_bridge_master(port->dev) || port->dev->needed_headroom;
}

void te_port_free(struct te_port *port)
{
	te_percpu_free(port->rx);
	te_percpu_free(port->tx);
	te_percpu_free(port->refused);
	kfree(port);
}

struct te_port *te_port_alloc(struct te_device *te, struct net_device *dev)
{
	struct te_port *port = te_zalloc(sizeof(*port));

	if (!port)
		return NULL;
	port->te = te;
	port->dev = dev;
	port->lower = te_port_find_lower(dev);
	port->layered = te_port_is_layered(port);
	port->bare = dev->type != ARPHRD_ETHER;
	port->screened[0] = true;
	port->screened[1] = true;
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

void te_port_update_routing(struct te_port *port)
{
	bool routes = netif_running(port->te->dev) && !te_port_is_bridged(port);

	WRITE_ONCE(port->routing, routes ? port->te->routing : TE_ROUTING_NONE);
}

/* A link that is down reports no speed, so the port keeps the last one, which the link will most
 * likely return with. A notifier must set @locked, because it runs under the driver's own lock.
 */
void te_port_update_speed(struct te_port *port, bool locked)
{
	struct ethtool_link_ksettings link;
	int err = locked ? netif_get_link_ksettings(port->dev, &link) :
			   __ethtool_get_link_ksettings(port->dev, &link);

	if (!err && link.base.speed && link.base.speed != SPEED_UNKNOWN)
		WRITE_ONCE(port->speed, link.base.speed * 1000000ULL);
}

void te_port_count_refusal(const struct te_port *port, unsigned int packets, unsigned int bytes)
{
	te_stats_add(port->te->stats, TEPLANE_DROP_TRANSMIT, packets);
	te_traffic_add(port->refused, packets, bytes);
}
