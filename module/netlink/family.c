// SPDX-License-Identifier: GPL-2.0
/* What all commands share: the privilege, the lock, the device, and resuming a dump. */
#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "attr.h"
#include "datapath/own.h"
#include "device/enslave.h"
#include "family.h"
#include "fibsync/sync.h"
#include "fibsync/watch.h"
#include "policy.h"

static te_nl_change_t *const te_nl_changes[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_DEVICE_SET]	= te_nl_device_set,
	[TEPLANE_CMD_PORT_ADD]		= te_nl_port_add,
	[TEPLANE_CMD_PORT_SET]		= te_nl_port_set,
	[TEPLANE_CMD_PORT_DEL]		= te_nl_port_del,
	[TEPLANE_CMD_GROUP_ADD]		= te_nl_group_set,
	[TEPLANE_CMD_GROUP_REPLACE]	= te_nl_group_set,
	[TEPLANE_CMD_GROUP_DEL]		= te_nl_group_del,
	[TEPLANE_CMD_ROUTE_ADD]		= te_nl_route_set,
	[TEPLANE_CMD_ROUTE_REPLACE]	= te_nl_route_set,
	[TEPLANE_CMD_ROUTE_DEL]		= te_nl_route_del,
	[TEPLANE_CMD_ROUTE_FLUSH]	= te_nl_route_flush,
	[TEPLANE_CMD_LABEL_ADD]		= te_nl_label_set,
	[TEPLANE_CMD_LABEL_REPLACE]	= te_nl_label_set,
	[TEPLANE_CMD_LABEL_DEL]		= te_nl_label_del,
	[TEPLANE_CMD_LABEL_FLUSH]	= te_nl_label_flush,
	[TEPLANE_CMD_STATION_FLUSH]	= te_nl_station_flush,
	[TEPLANE_CMD_LOAD_REPORT]	= te_nl_load_report,
};

static te_nl_list_t *const te_nl_lists[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_DEVICE_GET]	= te_nl_device_list,
	[TEPLANE_CMD_STATS_GET]		= te_nl_stats_list,
	[TEPLANE_CMD_PORT_GET]		= te_nl_port_list,
	[TEPLANE_CMD_GROUP_GET]		= te_nl_group_list,
	[TEPLANE_CMD_ROUTE_GET]		= te_nl_route_list,
	[TEPLANE_CMD_LABEL_GET]		= te_nl_label_list,
	[TEPLANE_CMD_STATION_GET]	= te_nl_station_list,
	[TEPLANE_CMD_TRACE_GET]		= te_nl_trace_list,
};

static struct te_device *te_nl_get_device(struct net *net, const struct nlattr *attr,
					  struct netlink_ext_ack *extack)
{
	struct net_device *dev;

	if (!attr)
		return ERR_PTR(te_nl_refuse(extack, attr, EINVAL, "The request names no device"));
	dev = __dev_get_by_index(net, nla_get_u32(attr));
	if (!dev || !te_device_get(dev))
		return ERR_PTR(te_nl_refuse(extack, attr, ENODEV, "Not a teplane device"));
	return netdev_priv(dev);
}

static int te_nl_change(struct genl_info *info)
{
	struct te_device *te;
	int err;

	rtnl_lock();
	te = te_nl_get_device(genl_info_net(info), info->attrs[TEPLANE_A_DEVICE], info->extack);
	err = PTR_ERR_OR_ZERO(te) ?: te_nl_changes[info->genlhdr->cmd](te, info);
	/* A load report changes no entry, and a stream of reports must not mark every dump as
	 * interrupted.
	 */
	if (!err && info->genlhdr->cmd != TEPLANE_CMD_LOAD_REPORT && !te_nl_only_checks(info)) {
		te_device_changed(te);
		te_ports_follow_routes(te);
	}
	rtnl_unlock();
	return err;
}

static int te_nl_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct net *net = genl_info_net(info);
	int err = 0;

	/* GENL_UNS_ADMIN_PERM makes the same check, but refuses without an extack message. */
	if (!netlink_ns_capable(skb, net->user_ns, CAP_NET_ADMIN))
		return te_nl_refuse(info->extack, NULL, EPERM,
				    "Changes need CAP_NET_ADMIN in the device's namespace");
	if (te_nl_get_u32(info->attrs[TEPLANE_A_FOLLOW_KERNEL], 0))
		err = te_watch_start(net, info->extack);
	err = err ?: te_nl_change(info);

	if (err == -ENOMEM)
		GENL_SET_ERR_MSG(info, "Out of memory");
	else if (err && !info->extack->_msg)
		GENL_SET_ERR_MSG(info, "Another part of the kernel refused the change");
	return err;
}

static int te_nl_dump_start(struct netlink_callback *cb)
{
	struct te_nl_dump *dump = kzalloc_obj(*dump, TE_GFP);

	if (!dump)
		return te_nl_refuse(cb->extack, NULL, ENOMEM, "Out of memory");
	dump->cb = cb;
	cb->args[0] = (long)dump;
	cb->min_dump_alloc = TE_NL_ENTRY_SIZE;
	return 0;
}

static int te_nl_dump_done(struct netlink_callback *cb)
{
	kfree((void *)cb->args[0]);
	return 0;
}

/* The device of @net with the lowest ifindex that is at least @from. */
static struct te_device *te_nl_next_device(const struct net *net, unsigned long from)
{
	struct te_device *te, *next = NULL;

	list_for_each_entry(te, &te_devices, node)
		if (net_eq(dev_net(te->dev), net) && te->dev->ifindex >= from &&
		    (!next || te->dev->ifindex < next->dev->ifindex))
			next = te;
	return next;
}

static int te_nl_dump_devices(const struct net *net, struct te_nl_dump *dump)
{
	struct te_device *te;
	int err;

	dump->cb->seq = net->dev_base_seq;
	while ((te = te_nl_next_device(net, dump->index))) {
		te_mirror_sync(te);
		err = te_nl_device_list(te, dump);
		if (err)
			return err;
		dump->index = te->dev->ifindex + 1UL;
	}
	return 0;
}

static int te_nl_dump_locked(struct net *net, struct te_nl_dump *dump)
{
	const struct nlattr *device = dump->attrs[TEPLANE_A_DEVICE];
	u8 cmd = te_nl_dump_cmd(dump->cb);
	struct te_device *te;

	if (cmd == TEPLANE_CMD_DEVICE_GET && !device)
		return te_nl_dump_devices(net, dump);
	te = te_nl_get_device(net, device, dump->cb->extack);
	if (IS_ERR(te))
		return PTR_ERR(te);
	/* Sync first, so the dump shows the caller's latest changes to the kernel's routes. */
	te_mirror_sync(te);
	dump->cb->seq = te->generation;
	return te_nl_lists[cmd](te, dump);
}

static int te_nl_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct te_nl_dump *dump = (void *)cb->args[0];
	int err;

	dump->msg = skb;
	dump->attrs = te_compat_dump_attrs(cb);
	rtnl_lock();
	err = te_nl_dump_locked(sock_net(skb->sk), dump);
	rtnl_unlock();

	/* The entry needs a larger buffer. Send a no-op, as an empty buffer would end the dump. */
	if (err == -EMSGSIZE && !skb->len && cb->min_dump_alloc < TE_NL_ENTRY_MAX_SIZE) {
		cb->min_dump_alloc = TE_NL_ENTRY_MAX_SIZE;
		nlmsg_put_answer(skb, cb, NLMSG_NOOP, 0, NLM_F_MULTI);
	}
	return err == -EMSGSIZE && skb->len ? skb->len : err;
}

#define TE_NL_CHANGE(command, rules) { \
	.cmd = TEPLANE_CMD_##command, .policy = (rules), .maxattr = TEPLANE_A_MAX, \
	.doit = te_nl_doit }
#define TE_NL_LIST(command, rules) { \
	.cmd = TEPLANE_CMD_##command, .policy = (rules), .maxattr = TEPLANE_A_MAX, \
	.start = te_nl_dump_start, .dumpit = te_nl_dumpit, .done = te_nl_dump_done }

static const struct genl_ops te_nl_ops[] = {
	TE_NL_LIST(DEVICE_GET, te_nl_device_policy),
	TE_NL_CHANGE(DEVICE_SET, te_nl_device_set_policy),
	TE_NL_LIST(PORT_GET, te_nl_device_policy),
	TE_NL_CHANGE(PORT_ADD, te_nl_port_set_policy),
	TE_NL_CHANGE(PORT_SET, te_nl_port_set_policy),
	TE_NL_CHANGE(PORT_DEL, te_nl_port_policy),
	TE_NL_LIST(GROUP_GET, te_nl_group_policy),
	TE_NL_CHANGE(GROUP_ADD, te_nl_group_set_policy),
	TE_NL_CHANGE(GROUP_REPLACE, te_nl_group_set_policy),
	TE_NL_CHANGE(GROUP_DEL, te_nl_group_policy),
	TE_NL_LIST(ROUTE_GET, te_nl_owner_policy),
	TE_NL_CHANGE(ROUTE_ADD, te_nl_route_set_policy),
	TE_NL_CHANGE(ROUTE_REPLACE, te_nl_route_set_policy),
	TE_NL_CHANGE(ROUTE_DEL, te_nl_route_policy),
	TE_NL_CHANGE(ROUTE_FLUSH, te_nl_owner_policy),
	TE_NL_LIST(STATS_GET, te_nl_device_policy),
	TE_NL_LIST(LABEL_GET, te_nl_owner_policy),
	TE_NL_CHANGE(LABEL_ADD, te_nl_label_set_policy),
	TE_NL_CHANGE(LABEL_REPLACE, te_nl_label_set_policy),
	TE_NL_CHANGE(LABEL_DEL, te_nl_label_policy),
	TE_NL_CHANGE(LABEL_FLUSH, te_nl_owner_policy),
	TE_NL_LIST(STATION_GET, te_nl_device_policy),
	TE_NL_CHANGE(STATION_FLUSH, te_nl_device_policy),
	TE_NL_CHANGE(LOAD_REPORT, te_nl_report_policy),
	TE_NL_LIST(TRACE_GET, te_nl_trace_policy),
};

static const struct genl_multicast_group te_nl_groups[] = {
	[TE_NL_GROUP_EVENTS] = { .name = TEPLANE_MCGRP_EVENTS, .flags = GENL_MCAST_CAP_NET_ADMIN },
	[TE_NL_GROUP_MONITOR] = { .name = TEPLANE_MCGRP_MONITOR,
				  .flags = GENL_MCAST_CAP_NET_ADMIN },
};

struct genl_family te_nl_family __ro_after_init = {
	.name		= TEPLANE_GENL_NAME,
	.version	= TEPLANE_GENL_VERSION,
	.netnsok	= true,
	.parallel_ops	= true,
	.module		= THIS_MODULE,
	.ops		= te_nl_ops,
	.n_ops		= ARRAY_SIZE(te_nl_ops),
	.mcgrps		= te_nl_groups,
	.n_mcgrps	= ARRAY_SIZE(te_nl_groups),
};

int __init te_nl_register(void)
{
	return genl_register_family(&te_nl_family);
}

void te_nl_unregister(void)
{
	genl_unregister_family(&te_nl_family);
}
