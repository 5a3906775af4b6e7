// SPDX-License-Identifier: GPL-2.0
/* Hears of the kernel's changes to interfaces, addresses and neighbours, and tells the layers that
 * follow them.
 */
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/netevent.h>

#include "datapath/loop.h"
#include "datapath/own.h"
#include "enslave.h"
#include "fibsync/watch.h"
#include "neighbour/resolve.h"
#include "netdev.h"
#include "notifier.h"
#include "route/local.h"
#include "vrf.h"

/* Any context. The router's own addresses or subnets may have changed with @dev. */
static int te_addresses_changed(const struct net_device *dev)
{
	struct te_device *te;

	rcu_read_lock();
	te_for_each_device(te, dev_net(dev))
		te_local_changed(te);
	rcu_read_unlock();
	return NOTIFY_DONE;
}

static int te_ipv4_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	const struct in_ifaddr *ifa = ptr;

	te_watch_ipv4_event(ifa, event);
	return te_addresses_changed(ifa->ifa_dev->dev);
}

static int te_ipv6_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	const struct inet6_ifaddr *ifa = ptr;

	te_watch_ipv6_event(ifa->idev->dev);
	return te_addresses_changed(ifa->idev->dev);
}

static void te_port_lose(struct te_port *port)
{
	/* The device may be going in the same batch, as when their namespace ends. */
	if (port->te->dev->reg_state != NETREG_REGISTERED)
		te_device_empty(port->te);
	te_port_del(port);
}

/* As with any other port, a change of its master ends it. */
static void te_port_leaves_vrf(struct te_port *port)
{
	struct net_device *dev = port->dev;

	/* The transaction may itself release the port, or move it to another device. */
	port->te->ops->settle(port->te);
	port = te_port_get(dev);
	if (port)
		te_port_lose(port);
}

static int te_port_event(struct te_port *port, unsigned long event, void *ptr)
{
	const struct netdev_notifier_changeupper_info *upper = ptr;

	switch (event) {
	case NETDEV_PRECHANGEUPPER:
		if (!upper->linking && netif_is_l3_master(upper->upper_dev))
			te_port_leaves_vrf(port);
		break;
	case NETDEV_PRE_TYPE_CHANGE:
		return NOTIFY_BAD;
	case NETDEV_CHANGENAME:
		te_port_announce(port);
		break;
	case NETDEV_UNREGISTER:
		te_port_lose(port);
		break;
	case NETDEV_UP:
	case NETDEV_CHANGE:
	case NETDEV_GOING_DOWN:
		te_port_follow_link(port, event == NETDEV_GOING_DOWN);
	}
	return NOTIFY_DONE;
}

static void te_device_event(struct te_device *te, unsigned long event)
{
	if (event == NETDEV_REGISTER || event == NETDEV_CHANGENAME)
		te_announce(te, TEPLANE_CMD_DEVICE_NTF);
	else if (event == NETDEV_UNREGISTER)
		te_announce(te, TEPLANE_CMD_DEVICE_DEL_NTF);
	else if (event == NETDEV_CHANGEUPPER)	/* it may have joined or left a VRF */
		te_vrf_update(te, NULL);
}

static int te_netdev_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	struct net_device *dev = netdev_notifier_info_to_dev(ptr);
	struct te_port *port;

	if (event == NETDEV_UP || event == NETDEV_DOWN || event == NETDEV_CHANGEUPPER)
		te_addresses_changed(dev);
	te_watch_link_event(dev, event, ptr);
	if (te_device_get(dev))
		te_device_event(te_device_get(dev), event);

	/* Newer kernels send some events without RTNL, so look the port up under RCU. The events
	 * that te_port_event() acts on all come with RTNL held.
	 */
	rcu_read_lock();
	port = te_port_get(dev);
	rcu_read_unlock();
	return port ? te_port_event(port, event, ptr) : NOTIFY_DONE;
}

static int te_neigh_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	struct neighbour *neigh = ptr;
	struct te_device *te;
	struct te_port *port;

	if (event != NETEVENT_NEIGH_UPDATE)
		return NOTIFY_DONE;
	te = te_device_get(neigh->dev);
	rcu_read_lock();
	port = te ? te->self : te_port_get(neigh->dev);
	if (port) {
		local_bh_disable();
		te_resolve_changed(port, neigh);
		local_bh_enable();
	}
	rcu_read_unlock();
	return NOTIFY_DONE;
}

static struct notifier_block te_ipv4_notifier = { .notifier_call = te_ipv4_event };
static struct notifier_block te_ipv6_notifier = { .notifier_call = te_ipv6_event };
static struct notifier_block te_neigh_notifier = { .notifier_call = te_neigh_event };
static struct notifier_block te_netdev_notifier = { .notifier_call = te_netdev_event };

int __init te_notifiers_register(void)
{
	int err;

	err = register_inetaddr_notifier(&te_ipv4_notifier);
	if (err)
		return err;
	err = register_inet6addr_notifier(&te_ipv6_notifier);
	if (err)
		goto err_ipv4;
	err = register_netevent_notifier(&te_neigh_notifier);
	if (err)
		goto err_ipv6;
	err = register_netdevice_notifier(&te_netdev_notifier);
	if (err)
		goto err_neigh;
	return 0;

err_neigh:
	unregister_netevent_notifier(&te_neigh_notifier);
err_ipv6:
	unregister_inet6addr_notifier(&te_ipv6_notifier);
err_ipv4:
	unregister_inetaddr_notifier(&te_ipv4_notifier);
	return err;
}

void te_notifiers_unregister(void)
{
	unregister_netdevice_notifier(&te_netdev_notifier);
	unregister_netevent_notifier(&te_neigh_notifier);
	unregister_inet6addr_notifier(&te_ipv6_notifier);
	unregister_inetaddr_notifier(&te_ipv4_notifier);
}
