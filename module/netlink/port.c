// SPDX-License-Identifier: GPL-2.0
#include <linux/ipv6.h>

#include "attr.h"
#include "bridge/bridge.h"
#include "device/enslave.h"
#include "nexthop/rate.h"

static int te_nl_check_role(struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[TEPLANE_A_ROLE];

	if (attr && nla_get_u32(attr) == TEPLANE_ROLE_CORE && !ipv6_mod_enabled())
		return te_nl_refuse(info->extack, attr, EAFNOSUPPORT,
				    "A core port needs IPv6, which is disabled in this kernel");
	return 0;
}

static void te_nl_port_finish(struct te_port *port, struct genl_info *info)
{
	if (info->attrs[TEPLANE_A_RATE])
		WRITE_ONCE(port->rate, nla_get_u64(info->attrs[TEPLANE_A_RATE]));
	te_port_changed(port);
}

int te_nl_port_add(struct te_device *te, struct genl_info *info)
{
	u32 role = te_nl_get_u32(info->attrs[TEPLANE_A_ROLE], TEPLANE_ROLE_ROUTED);
	const struct nlattr *attr = info->attrs[TEPLANE_A_PORT];
	int err = te_nl_check_role(info);
	struct net_device *dev;
	struct te_port *port;

	if (err)
		return err;
	if (!attr)
		return te_nl_refuse(info->extack, attr, EINVAL, "The request names no port");
	dev = __dev_get_by_index(dev_net(te->dev), nla_get_u32(attr));
	if (!dev)
		return te_nl_refuse(info->extack, attr, ENODEV, "No such interface");
	port = te_port_add(te, dev, role, te_nl_get_u32(info->attrs[TEPLANE_A_HOST_ONLY], 0),
			   info->extack);
	if (IS_ERR(port)) {
		NL_SET_BAD_ATTR(info->extack, attr);
		return PTR_ERR(port);
	}
	te_nl_port_finish(port, info);
	return 0;
}

int te_nl_port_set(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[TEPLANE_A_PORT];
	const struct nlattr *rate = info->attrs[TEPLANE_A_RATE];
	int err = te_nl_check_role(info);
	struct te_port *port;
	bool was_host_only;

	if (err)
		return err;
	port = te_nl_get_port(te, attr, info->extack);
	if (IS_ERR(port))
		return PTR_ERR(port);
	if (rate && !nla_get_u64(rate) && !port->speed && te_port_rate_is_used(port))
		return te_nl_refuse(info->extack, attr, EBUSY,
				    "A group needs the port's rate, as the link has no speed");

	/* Set host-only before the role, so that the port is never bridged without it. */
	was_host_only = port->bridged.host_only;
	te_bridge_set_host_only(port,
				te_nl_get_u32(info->attrs[TEPLANE_A_HOST_ONLY], was_host_only));
	err = te_port_set_role(port, te_nl_get_u32(info->attrs[TEPLANE_A_ROLE], port->role),
			       info->extack);
	if (err) {
		te_bridge_set_host_only(port, was_host_only);
		NL_SET_BAD_ATTR(info->extack, attr);
		return err;
	}
	te_nl_port_finish(port, info);
	return 0;
}

int te_nl_port_del(struct te_device *te, struct genl_info *info)
{
	struct te_port *port = te_nl_get_port(te, info->attrs[TEPLANE_A_PORT], info->extack);

	if (IS_ERR(port))
		return PTR_ERR(port);
	te_port_del(port);
	return 0;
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

bool te_nl_put_port(struct sk_buff *msg, const struct te_port *port)
{
	u64 capacity = port->rate ?: port->speed;

	return nla_put_u32(msg, TEPLANE_A_PORT, port->dev->ifindex) ||
	       nla_put_u32(msg, TEPLANE_A_ROLE, port->role) ||
	       nla_put_u32(msg, TEPLANE_A_HOST_ONLY, port->bridged.host_only) ||
	       (te_port_is_bridged(port) && te_nl_put_link(msg, port)) ||
	       (port->rate && te_nl_put_u64(msg, TEPLANE_A_RATE, port->rate)) ||
	       (capacity && te_nl_put_u64(msg, TEPLANE_A_CAPACITY, capacity)) ||
	       (!te_port_usable(port) && nla_put_flag(msg, TEPLANE_A_DEAD)) ||
	       te_nl_put_traffic(msg, TEPLANE_A_RX_PACKETS, TEPLANE_A_RX_BYTES, port->rx) ||
	       te_nl_put_traffic(msg, TEPLANE_A_TX_PACKETS, TEPLANE_A_TX_BYTES, port->tx);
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
