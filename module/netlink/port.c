// SPDX-License-Identifier: GPL-2.0
#include <linux/ipv6.h>

#include "attr.h"
#include "bridge/bridge.h"
#include "transaction/device.h"
#include "transaction/flush.h"
#include "transaction/port.h"

/* Changes those of @settings that the request has. */
static int te_nl_get_port_settings(const struct te_nl_request *req,
				   struct te_port_settings *settings)
{
	const struct nlattr *role = req->attrs[TEPLANE_A_ROLE], *rate = req->attrs[TEPLANE_A_RATE];

	settings->role = te_nl_get_u32(role, settings->role);
	settings->host_only = te_nl_get_u32(req->attrs[TEPLANE_A_HOST_ONLY], settings->host_only);
	if (rate)
		settings->rate = nla_get_u64(rate);
	if (settings->role == TEPLANE_ROLE_CORE && !ipv6_mod_enabled())
		return te_nl_refuse(req->extack, role, EAFNOSUPPORT,
				    "A core port needs IPv6, which is disabled in this kernel");
	return 0;
}

static struct net_device *te_nl_get_interface(const struct te_nl_request *req)
{
	const struct nlattr *attr = te_nl_key(req, TEPLANE_A_PORT);

	if (!attr)
		return ERR_PTR(te_nl_refuse(req->extack, attr, EINVAL,
					    "The request names no port"));
	return __dev_get_by_index(req->net, te_txn_ifindex(req->txn, nla_get_u32(attr)));
}

/* Gets a port that the device has before the transaction. */
static struct te_port *te_nl_get_port(const struct te_nl_request *req)
{
	struct net_device *dev = te_nl_get_interface(req);
	struct te_port *port = IS_ERR_OR_NULL(dev) ? NULL : te_port_find(req->te, dev->ifindex);

	if (IS_ERR(dev))
		return ERR_CAST(dev);
	if (!port)
		return ERR_PTR(te_txn_refuse(req->txn, ENXIO, "Not a port of this device"));
	if (port == req->te->self)
		return ERR_PTR(te_txn_refuse(req->txn, EINVAL,
					     "This is the device itself; name one of its ports"));
	return port;
}

static int te_nl_port_put(const struct te_nl_request *req, bool may_exist)
{
	struct te_port_settings settings = { .role = TEPLANE_ROLE_ROUTED };
	struct net_device *dev = te_nl_get_interface(req);
	int err = PTR_ERR_OR_ZERO(dev) ?: te_nl_get_port_settings(req, &settings);
	struct te_port *port;

	if (err)
		return err;
	if (!dev)
		return te_txn_refuse(req->txn, ENODEV, "No such interface");
	port = te_port_find(req->te, dev->ifindex);
	if (may_exist && port && port != req->te->self)
		return te_txn_set_port(req->txn, port, settings);
	err = te_txn_add_port(req->txn, req->te, dev, settings);
	if (err)
		NL_SET_BAD_ATTR(req->extack, req->txn->where);
	return err;
}

int te_nl_port_add(const struct te_nl_request *req)
{
	return te_nl_port_put(req, false);
}

int te_nl_port_replace(const struct te_nl_request *req)
{
	return te_nl_port_put(req, true);
}

int te_nl_port_set(const struct te_nl_request *req)
{
	struct te_port *port = te_nl_get_port(req);
	struct te_port_settings settings;

	if (IS_ERR(port))
		return PTR_ERR(port);
	settings = te_port_settings_of(port);
	return te_nl_get_port_settings(req, &settings) ?: te_txn_set_port(req->txn, port, settings);
}

int te_nl_port_del(const struct te_nl_request *req)
{
	struct te_port *port = te_nl_get_port(req);

	return PTR_ERR_OR_ZERO(port) ?: te_txn_del_port(req->txn, port);
}

int te_nl_port_flush(const struct te_nl_request *req)
{
	return te_txn_flush(req->txn, req->te, TE_OBJECT_PORT, 0);
}

static bool te_nl_put_link(struct sk_buff *msg, const struct te_port *port)
{
	struct te_link link;

	spin_lock_bh(&port->te->bridge->lock);
	link = port->bridged;
	spin_unlock_bh(&port->te->bridge->lock);
	return nla_put_u32(msg, TEPLANE_A_LINK, link.state) ||
	       (te_link_has_peer(&link) &&
		nla_put(msg, TEPLANE_A_SWITCH, sizeof(link.peer), link.peer)) ||
	       (te_link_is_switch(&link) && nla_put_u32(msg, TEPLANE_A_RTT, link.rtt_ms));
}

bool te_nl_put_port_settings(struct sk_buff *msg, const struct te_port *port,
			     struct te_port_settings settings)
{
	return nla_put_u32(msg, TEPLANE_A_PORT, port->dev->ifindex) ||
	       nla_put_u32(msg, TEPLANE_A_ROLE, settings.role) ||
	       nla_put_u32(msg, TEPLANE_A_HOST_ONLY, settings.host_only) ||
	       (settings.rate && te_nl_put_u64(msg, TEPLANE_A_RATE, settings.rate));
}

static struct te_amount te_traffic_since(const struct te_traffic __percpu *traffic,
					 struct te_amount base)
{
	struct te_amount sum = te_traffic_sum(traffic);

	return (struct te_amount){ sum.packets - base.packets, sum.bytes - base.bytes };
}

bool te_nl_put_port(struct sk_buff *msg, const struct te_port *port)
{
	u64 capacity = port->rate ?: port->speed;

	return te_nl_put_port_settings(msg, port, te_port_settings_of(port)) ||
	       (te_port_is_bridged(port) && te_nl_put_link(msg, port)) ||
	       (capacity && te_nl_put_u64(msg, TEPLANE_A_CAPACITY, capacity)) ||
	       (!te_port_usable(port) && nla_put_flag(msg, TEPLANE_A_DEAD)) ||
	       te_nl_put_amount(msg, TEPLANE_A_RX_PACKETS, TEPLANE_A_RX_BYTES,
				te_traffic_since(port->rx, port->rx_base)) ||
	       te_nl_put_amount(msg, TEPLANE_A_TX_PACKETS, TEPLANE_A_TX_BYTES,
				te_traffic_since(port->tx, port->tx_base));
}

int te_nl_port_list(struct te_device *te, struct te_nl_dump *dump)
{
	struct te_port *port;

	xa_for_each_start(&te->ports, dump->index, port, max(dump->index, 1UL)) {
		void *header = te_nl_begin(dump, te);

		if (!header || te_nl_end(dump, header, te_nl_put_port(dump->msg, port)))
			return -EMSGSIZE;
	}
	return 0;
}
