// SPDX-License-Identifier: GPL-2.0
#include <linux/etherdevice.h>
#include <linux/ethtool.h>
#include <linux/memcontrol.h>
#include <net/rtnetlink.h>

#include "bridge/station.h"
#include "device.h"
#include "group/group.h"
#include "label/tunnel.h"
#include "neighbour/gateway.h"
#include "neighbour/self.h"
#include "netlink/event.h"
#include "port.h"
#include "upkeep.h"

#define TE_FEATURES (NETIF_F_SG | NETIF_F_FRAGLIST | NETIF_F_HIGHDMA | NETIF_F_HW_CSUM | \
		     NETIF_F_GSO_SOFTWARE)
#define TE_VLAN_FEATURES (NETIF_F_HW_VLAN_CTAG_TX | NETIF_F_HW_VLAN_STAG_TX)

LIST_HEAD(te_devices);

static int te_device_init(struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);
	int err = -ENOMEM;

	te->dev = dev;
	te->hash_seed = get_random_u32();
	te_device_changed(te);
	xa_init_flags(&te->ports, XA_FLAGS_ACCOUNT);
	xa_init_flags(&te->groups, XA_FLAGS_ACCOUNT);
	te_local_init(&te->local);
	te_pool_init(&te->pool);
	te_own_init(&te->own);
	te_mirror_init(&te->mirror);

	dev->tstats = te_percpu_stats(struct pcpu_sw_netstats);
	te->tallies = te_tallies_alloc();
	if (!dev->tstats || !te->tallies || te_routes_init(&te->routes))
		goto err_memory;
	err = te_gateways_init(te);
	if (err)
		goto err_memory;
	err = te_tunnels_init(te);
	if (err)
		goto err_gateways;
	err = te_bridge_init(te);
	if (err)
		goto err_tunnels;
	err = te_port_add_self(te);
	if (err)
		goto err_bridge;

	te->memcg = get_mem_cgroup_from_mm(current->mm);
	list_add_tail_rcu(&te->node, &te_devices);
	if (te_local_sync(te))
		te_upkeep_request(te);
	return 0;

err_bridge:
	te_bridge_destroy(te);
err_tunnels:
	te_tunnels_destroy(te);
err_gateways:
	te_gateways_destroy(te);
err_memory:
	te_routes_destroy(&te->routes);
	te_percpu_free(te->tallies);
	te_percpu_free(dev->tstats);
	return err;
}

/* For a device that is going. Each of its ports would otherwise search the tables as it goes. */
void te_device_empty(struct te_device *te)
{
	te_mirror_stop(te);
	te_routes_flush(&te->routes, NULL, NULL);
	te_labels_flush(&te->labels, NULL, NULL);
	te_groups_flush(te);
}

static void te_device_uninit(struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);
	struct te_port *port;
	unsigned long ifindex;

	list_del_rcu(&te->node);
	te_device_empty(te);
	te_for_each_port(te, ifindex, port)
		te_port_del(port);
	te_local_clear(te);
	te_border_close(te);
}

static void te_device_free(struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);

	/* A failed registration comes here with no grace period since ->ndo_uninit. */
	if (!dev->dismantle)
		synchronize_net();
	/* The rcu_barrier() of netdev_run_todo() has seen every set freed. */
	WARN_ON_ONCE(!list_empty(&te->pool.blocks));
	te_port_free_self(te);
	te_bridge_destroy(te);
	te_tunnels_destroy(te);
	te_gateways_destroy(te);
	te_routes_destroy(&te->routes);
	te_percpu_free(te->tallies);
	te_percpu_free(dev->tstats);
	mem_cgroup_put(te->memcg);
}

static void te_device_update_ports(struct te_device *te)
{
	struct te_port *port;
	unsigned long ifindex;

	te_for_each_port(te, ifindex, port)
		te_port_update_routing(port);
}

static int te_device_open(struct net_device *dev)
{
	te_device_update_ports(netdev_priv(dev));
	te_bridge_start(netdev_priv(dev));
	return 0;
}

static int te_device_stop(struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);

	te_own_stop(&te->own);
	te_device_update_ports(te);
	te_bridge_stop(te);
	return 0;
}

static int te_device_set_mac_address(struct net_device *dev, void *addr)
{
	int err = eth_mac_addr(dev, addr);

	if (!err)
		te_stations_drop(netdev_priv(dev), te_key_is_own);
	return err;
}

static int te_device_add_slave(struct net_device *dev, struct net_device *port_dev,
			       struct netlink_ext_ack *extack)
{
	struct te_port *port;

	port = te_port_add(netdev_priv(dev), port_dev, TEPLANE_ROLE_ROUTED, false, extack);
	if (!IS_ERR(port))
		te_port_changed(port);
	return PTR_ERR_OR_ZERO(port);
}

static int te_device_del_slave(struct net_device *dev, struct net_device *port_dev)
{
	te_port_del(te_port_get_rtnl(port_dev));
	return 0;
}

static const struct net_device_ops te_netdev_ops = {
	.ndo_init		= te_device_init,
	.ndo_uninit		= te_device_uninit,
	.ndo_open		= te_device_open,
	.ndo_stop		= te_device_stop,
	.ndo_start_xmit		= te_own_xmit,
	.ndo_get_stats64	= dev_get_tstats64,
	.ndo_set_mac_address	= te_device_set_mac_address,
	.ndo_neigh_construct	= te_self_neigh_construct,
	.ndo_validate_addr	= eth_validate_addr,
	.ndo_add_slave		= te_device_add_slave,
	.ndo_del_slave		= te_device_del_slave,
};

static const struct ethtool_ops te_ethtool_ops = {
	.get_link = ethtool_op_get_link,
};

static const struct device_type te_device_type = {
	.name = TEPLANE_LINK_KIND,
};

bool te_is_device(const struct net_device *dev)
{
	return dev->netdev_ops == &te_netdev_ops;
}

static void te_device_setup(struct net_device *dev)
{
	ether_setup(dev);
	eth_hw_addr_random(dev);
	SET_NETDEV_DEVTYPE(dev, &te_device_type);
	dev->netdev_ops = &te_netdev_ops;
	dev->ethtool_ops = &te_ethtool_ops;
	dev->priv_destructor = te_device_free;
	dev->needs_free_netdev = true;
	dev->max_mtu = ETH_MAX_MTU;
	dev->priv_flags |= IFF_NO_QUEUE | IFF_LIVE_ADDR_CHANGE;
	/* The packet path must not run with interrupts off. */
	dev->priv_flags |= IFF_DISABLE_NETPOLL;
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->features |= TE_FEATURES | TE_VLAN_FEATURES;
	dev->hw_features |= TE_FEATURES | TE_VLAN_FEATURES;
	dev->vlan_features |= TE_FEATURES;
	te_compat_set_lltx_netns_local(dev);
}

static int te_device_validate(struct nlattr *tb[], struct nlattr *data[],
			      struct netlink_ext_ack *extack)
{
	const struct nlattr *addr = tb[IFLA_ADDRESS];

	if (addr && (nla_len(addr) != ETH_ALEN || !is_valid_ether_addr(nla_data(addr)))) {
		NL_SET_ERR_MSG_ATTR(extack, addr, "Not a unicast Ethernet address");
		return -EADDRNOTAVAIL;
	}
	return 0;
}

static struct rtnl_link_ops te_link_ops __read_mostly = {
	.kind		= TEPLANE_LINK_KIND,
	.priv_size	= sizeof(struct te_device),
	.setup		= te_device_setup,
	.validate	= te_device_validate,
};

static int te_device_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	struct net_device *dev = netdev_notifier_info_to_dev(ptr);

	if (!te_is_device(dev))
		return NOTIFY_DONE;
	if (event == NETDEV_REGISTER || event == NETDEV_CHANGENAME)
		te_event_device(netdev_priv(dev));
	else if (event == NETDEV_UNREGISTER)
		te_event_device_del(netdev_priv(dev));
	else if (event == NETDEV_CHANGEUPPER)	/* a VRF has routes of its own */
		te_mirror_reload(netdev_priv(dev));
	return NOTIFY_DONE;
}

static struct notifier_block te_device_notifier = {
	.notifier_call = te_device_event,
};

int __init te_device_register(void)
{
	int err = register_netdevice_notifier(&te_device_notifier);

	if (err)
		return err;
	err = rtnl_link_register(&te_link_ops);
	if (err)
		unregister_netdevice_notifier(&te_device_notifier);
	return err;
}

void te_device_unregister(void)
{
	rtnl_link_unregister(&te_link_ops);
	unregister_netdevice_notifier(&te_device_notifier);
}
