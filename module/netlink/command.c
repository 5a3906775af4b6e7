// SPDX-License-Identifier: GPL-2.0
#include <net/sock.h>

#include "attr.h"
#include "command.h"
#include "policy.h"

#define TE_NL_CHANGE(rules, handler, when) \
	{ .policy = te_nl_##rules##_policy, .change = te_nl_##handler, .pass = TE_NL_##when }
#define TE_NL_LIST(rules, handler) { .policy = te_nl_##rules##_policy, .list = te_nl_##handler }

const struct te_nl_command te_nl_commands[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_DEVICE_GET]	= TE_NL_LIST(device, device_list),
	[TEPLANE_CMD_DEVICE_SET]	= TE_NL_CHANGE(device_set, device_set, DEVICES),
	[TEPLANE_CMD_DEVICE_DEL]	= TE_NL_CHANGE(device, device_del, DEVICES),
	[TEPLANE_CMD_DEVICE_REPLACE] = {
		.policy = te_nl_device_replace_policy, .change = te_nl_device_replace,
		.pass = TE_NL_DEVICES, .for_namespace = true,
	},
	[TEPLANE_CMD_DEVICE_FLUSH] = {
		.policy = te_nl_empty_policy, .change = te_nl_device_flush,
		.pass = TE_NL_DEVICE_FLUSHES, .for_namespace = true,
	},

	[TEPLANE_CMD_PORT_GET]		= TE_NL_LIST(device, port_list),
	[TEPLANE_CMD_PORT_ADD]		= TE_NL_CHANGE(port_set, port_add, PORTS),
	[TEPLANE_CMD_PORT_SET]		= TE_NL_CHANGE(port_set, port_set, PORTS),
	[TEPLANE_CMD_PORT_REPLACE]	= TE_NL_CHANGE(port_set, port_replace, PORTS),
	[TEPLANE_CMD_PORT_DEL]		= TE_NL_CHANGE(port, port_del, PORTS),
	[TEPLANE_CMD_PORT_FLUSH]	= TE_NL_CHANGE(device, port_flush, FLUSHES),

	[TEPLANE_CMD_GROUP_GET]		= TE_NL_LIST(group, group_list),
	[TEPLANE_CMD_GROUP_ADD]		= TE_NL_CHANGE(group_set, group_set, GROUPS),
	[TEPLANE_CMD_GROUP_REPLACE]	= TE_NL_CHANGE(group_set, group_set, GROUPS),
	[TEPLANE_CMD_GROUP_DEL]		= TE_NL_CHANGE(group_del, group_del, GROUPS),
	[TEPLANE_CMD_GROUP_FLUSH]	= TE_NL_CHANGE(owner, group_flush, FLUSHES),
	[TEPLANE_CMD_LOAD_REPORT]	= TE_NL_CHANGE(report, load_report, ALONE),

	[TEPLANE_CMD_ROUTE_GET]		= TE_NL_LIST(route_get, route_list),
	[TEPLANE_CMD_ROUTE_ADD]		= TE_NL_CHANGE(route_set, route_set, ENTRIES),
	[TEPLANE_CMD_ROUTE_REPLACE]	= TE_NL_CHANGE(route_set, route_set, ENTRIES),
	[TEPLANE_CMD_ROUTE_DEL]		= TE_NL_CHANGE(route, route_del, ENTRIES),
	[TEPLANE_CMD_ROUTE_FLUSH]	= TE_NL_CHANGE(owner, route_flush, FLUSHES),

	[TEPLANE_CMD_LABEL_GET]		= TE_NL_LIST(label_get, label_list),
	[TEPLANE_CMD_LABEL_ADD]		= TE_NL_CHANGE(label_set, label_set, ENTRIES),
	[TEPLANE_CMD_LABEL_REPLACE]	= TE_NL_CHANGE(label_set, label_set, ENTRIES),
	[TEPLANE_CMD_LABEL_DEL]		= TE_NL_CHANGE(label, label_del, ENTRIES),
	[TEPLANE_CMD_LABEL_FLUSH]	= TE_NL_CHANGE(owner, label_flush, FLUSHES),

	[TEPLANE_CMD_STATION_GET]	= TE_NL_LIST(station_get, station_list),
	[TEPLANE_CMD_STATION_FLUSH]	= TE_NL_CHANGE(device, station_flush, ALONE),
	[TEPLANE_CMD_STATS_GET]		= TE_NL_LIST(device, stats_list),
	[TEPLANE_CMD_STATS_RESET]	= TE_NL_CHANGE(device, stats_reset, ALONE),
	[TEPLANE_CMD_TRACE_GET]		= TE_NL_LIST(trace, trace_list),
};

/* @req has been validated. This finds its device. */
int te_nl_stage(struct te_nl_request *req)
{
	const struct te_nl_command *command = &te_nl_commands[req->cmd];

	req->te = command->for_namespace ? NULL : te_nl_get_device(req);
	return PTR_ERR_OR_ZERO(req->te) ?: command->change(req);
}

/* GENL_UNS_ADMIN_PERM makes the same check, but refuses without an extack message. */
int te_nl_check_privilege(const struct sk_buff *skb, struct netlink_ext_ack *extack)
{
	if (netlink_ns_capable(skb, sock_net(skb->sk)->user_ns, CAP_NET_ADMIN))
		return 0;
	return te_nl_refuse(extack, NULL, EPERM,
			    "Changes need CAP_NET_ADMIN in the device's namespace");
}

/* Makes sure that a refusal has a message, and returns @err. */
int te_nl_explain(int err, struct netlink_ext_ack *extack)
{
	if (err == -ENOMEM)
		NL_SET_ERR_MSG(extack, "Out of memory");
	else if (err && !extack->_msg)
		NL_SET_ERR_MSG(extack, "Another part of the kernel refused the change");
	return err;
}
