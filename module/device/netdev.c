// SPDX-License-Identifier: GPL-2.0
#include <linux/etherdevice.h>
#include <linux/ethtool.h>
#include <linux/memcontrol.h>
#include <net/rtnetlink.h>

#include "bridge/bridge.h"
#include "bridge/station.h"
#include "datapath/firewall_hooks.h"
#include "datapath/loop.h"
#include "datapath/netfilter.h"
#include "datapath/own.h"
#include "datapath/state.h"
#include "enslave.h"
#include "fibsync/sync.h"
#include "label/table.h"
#include "neighbour/resolve.h"
#include "neighbour/self.h"
#include "netdev.h"
#include "nexthop/group.h"
#include "nexthop/tunnel.h"
#include "route/local.h"
#include "route/table.h"
#include "settings.h"

#define TE_FEATURES (NETIF_F_SG | NETIF_F_FRAGLIST | NETIF_F_HIGHDMA | NETIF_F_HW_CSUM | \
		     NETIF_F_GSO_SOFTWARE)
#define TE_VLAN_FEATURES (NETIF_F_HW_VLAN_CTAG_TX | NETIF_F_HW_VLAN_STAG_TX)

/* The netdev's private area: the device, and the state of each layer. */
struct te_netdev {
	struct te_device te;
	struct te_routes routes;
	struct te_local local;
	struct te_labels labels;
	struct te_mirror mirror;
	struct te_datapath datapath ____cacheline_aligned_in_smp;
	struct te_bridge bridge ____cacheline_aligned_in_smp;
};

static const struct te_device_ops *te_device_ops __ro_after_init;
static bool te_link_kind_ready;

/* The device's own port is up while its switch runs. */
static int te_device_add_self(struct te_device *te)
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

static void te_device_free_self(struct te_device *te)
{
	xa_destroy(&te->ports);
	te_resolve_purge(te->self);
	te_port_free(te->self);
}

/* The part of the initialization that allocates nothing, and so cannot fail. */
static struct te_device *te_device_prepare(struct net_device *dev)
{
	struct te_netdev *priv = netdev_priv(dev);
	struct te_device *te = &priv->te;

	te->dev = dev;
	te->ops = te_device_ops;
	te->routes = &priv->routes;
	te->local = &priv->local;
	te->labels = &priv->labels;
	te->mirror = &priv->mirror;
	te->datapath = &priv->datapath;
	te->bridge = &priv->bridge;
	te->labels->te = te;
	te_device_changed(te);
	xa_init_flags(&te->ports, XA_FLAGS_ACCOUNT);
	xa_init_flags(&te->groups, XA_FLAGS_ACCOUNT);
	te_local_init(te->local);
	te_pool_init(&te->pool);
	te_own_init(te);
	te_firewall_init(te);
	return te;
}

static int te_device_init(struct net_device *dev)
{
	struct te_settings settings = te_settings_default(get_random_u32());
	struct te_device *te = te_device_prepare(dev);
	int err = -ENOMEM;

	dev->tstats = te_netstats_alloc();
	te->stats = te_stats_alloc();
	if (!dev->tstats || !te->stats || te_routes_init(te->routes, te))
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
	err = te_mirror_init(te);
	if (err)
		goto err_bridge;
	err = te_device_add_self(te);
	if (err)
		goto err_mirror;

	te->memcg = get_mem_cgroup_from_mm(current->mm);
	te_settings_apply(te, &settings, false);
	list_add_tail_rcu(&te->node, &te_devices);
	te_mirror_switch(te, false);
	if (te_local_sync(te))
		te_request_housekeeping(te);
	return 0;

err_mirror:
	te_mirror_destroy(te->mirror);
err_bridge:
	te_bridge_destroy(te);
err_tunnels:
	te_tunnels_destroy(te);
err_gateways:
	te_gateways_destroy(te);
err_memory:
	te_routes_destroy(te->routes);
	te_percpu_free(te->stats);
	te_percpu_free(dev->tstats);
	return err;
}

/* Empties the tables of a device that is being deleted. Otherwise te_port_del() would search the
 * full tables once for each port.
 */
void te_device_empty(struct te_device *te)
{
	te_mirror_stop(te);
	te_routes_flush(te->routes, NULL, NULL);
	te_labels_flush(te->labels, NULL, NULL);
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
	te_firewall_stop(te);
	te_hooks_destroy(te);
}

static void te_device_free(struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);

	/* A failed registration comes here with no grace period since ->ndo_uninit. */
	if (!dev->dismantle)
		synchronize_net();
	/* netdev_run_todo() has called rcu_barrier(), so every set has been freed. */
	WARN_ON_ONCE(!list_empty(&te->pool.blocks));
	te_device_free_self(te);
	te_mirror_destroy(te->mirror);
	te_bridge_destroy(te);
	te_tunnels_destroy(te);
	te_gateways_destroy(te);
	te_routes_destroy(te->routes);
	te_percpu_free(te->stats);
	te_percpu_free(dev->tstats);
	mem_cgroup_put(te->memcg);
}

static int te_device_open(struct net_device *dev)
{
	te_ports_update_routing(netdev_priv(dev));
	te_bridge_start(netdev_priv(dev));
	return 0;
}

static int te_device_stop(struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);

	te_own_stop(te);
	te_ports_update_routing(te);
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
	struct te_device *te = netdev_priv(dev);

	te->ops->settle(te);
	return te_port_add(te, port_dev, extack);
}

static int te_device_del_slave(struct net_device *dev, struct net_device *port_dev)
{
	struct te_device *te = netdev_priv(dev);
	struct te_port *port;

	/* The transaction may itself release the port. */
	te->ops->settle(te);
	port = te_port_find(te, port_dev->ifindex);
	if (port)
		te_port_del(port);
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
	.priv_size	= sizeof(struct te_netdev),
	.setup		= te_device_setup,
	.validate	= te_device_validate,
};

/* Makes a device that is down, and of which neither rtnetlink's listeners nor ours hear. It is
 * either published, or unregistered again.
 */
struct te_device *te_device_create(struct net *net, const char *name,
				   struct netlink_ext_ack *extack)
{
	struct nlattr *tb[IFLA_MAX + 1] = {};
	struct net_device *dev;
	struct te_device *te;
	int err;

	/* The family comes before the link kind and goes after it. A device that was made meanwhile
	 * could outlive the module. The load pairs with te_netdev_register().
	 */
	if (!smp_load_acquire(&te_link_kind_ready) || !try_module_get(THIS_MODULE))
		return ERR_PTR(-ENODEV);
	dev = rtnl_create_link(net, name, NET_NAME_USER, &te_link_ops, tb, extack);
	err = PTR_ERR_OR_ZERO(dev);
	if (!err) {
		te = netdev_priv(dev);
		te->tentative = true;
		err = register_netdevice(dev);
		if (err)
			free_netdev(dev);
	}
	module_put(THIS_MODULE);
	return err ? ERR_PTR(err) : te;
}

/* Brings the device up, and tells rtnetlink's listeners of it. */
int te_device_publish(struct te_device *te)
{
	const struct ifinfomsg up = { .ifi_flags = IFF_UP, .ifi_change = IFF_UP };

	return rtnl_configure_link(te->dev, &up, 0, NULL);
}

int __init te_netdev_register(const struct te_device_ops *ops)
{
	int err;

	te_device_ops = ops;
	err = rtnl_link_register(&te_link_ops);
	/* Pairs with te_device_create(). */
	smp_store_release(&te_link_kind_ready, !err);
	return err;
}

void te_netdev_unregister(void)
{
	rtnl_link_unregister(&te_link_ops);
}
