// SPDX-License-Identifier: GPL-2.0
#include <net/sock.h>

#include "attr.h"
#include "command.h"
#include "policy.h"

#define TE_NL_CHANGE(cmd, rules, handler, when) [TEPLANE_CMD_##cmd] = { \
	.policy = te_nl_##rules##_policy, .change = te_nl_##handler, .pass = TE_NL_##when }
#define TE_NL_LIST(cmd, rules, handler) [TEPLANE_CMD_##cmd] = { \
	.policy = te_nl_##rules##_policy, .list = te_nl_##handler }

const struct te_nl_command te_nl_commands[__TEPLANE_CMD_COUNT] = {
	TE_NL_LIST(DEVICE_GET, device, device_list),
	TE_NL_CHANGE(DEVICE_SET, device_set, device_set, DEVICES),
	TE_NL_CHANGE(DEVICE_DEL, device, device_del, DEVICES),
	[TEPLANE_CMD_DEVICE_REPLACE] = {
		.policy = te_nl_device_replace_policy, .change = te_nl_device_replace,
		.pass = TE_NL_DEVICES, .for_namespace = true,
	},
	[TEPLANE_CMD_DEVICE_FLUSH] = {
		.policy = te_nl_empty_policy, .change = te_nl_device_flush,
		.pass = TE_NL_DEVICE_FLUSHES, .for_namespace = true,
	},

	TE_NL_LIST(PORT_GET, device, port_list),
	TE_NL_CHANGE(PORT_ADD, port_set, port_add, PORTS),
	TE_NL_CHANGE(PORT_SET, port_set, port_set, PORTS),
	TE_NL_CHANGE(PORT_REPLACE, port_set, port_replace, PORTS),
	TE_NL_CHANGE(PORT_DEL, port, port_del, PORTS),
	TE_NL_CHANGE(PORT_FLUSH, device, port_flush, FLUSHES),

	TE_NL_LIST(GROUP_GET, group, group_list),
	TE_NL_CHANGE(GROUP_ADD, group_set, group_set, GROUPS),
	TE_NL_CHANGE(GROUP_REPLACE, group_set, group_set, GROUPS),
	TE_NL_CHANGE(GROUP_DEL, group_del, group_del, GROUPS),
	TE_NL_CHANGE(GROUP_FLUSH, owner, group_flush, FLUSHES),
	TE_NL_CHANGE(LOAD_REPORT, report, load_report, ALONE),

	TE_NL_LIST(ROUTE_GET, route_get, route_list),
	TE_NL_CHANGE(ROUTE_ADD, route_set, route_set, ENTRIES),
	TE_NL_CHANGE(ROUTE_REPLACE, route_set, route_set, ENTRIES),
	TE_NL_CHANGE(ROUTE_DEL, route, route_del, ENTRIES),
	TE_NL_CHANGE(ROUTE_FLUSH, owner, route_flush, FLUSHES),

	TE_NL_LIST(LABEL_GET, label_get, label_list),
	TE_NL_CHANGE(LABEL_ADD, label_set, label_set, ENTRIES),
	TE_NL_CHANGE(LABEL_REPLACE, label_set, label_set, ENTRIES),
	TE_NL_CHANGE(LABEL_DEL, label, label_del, ENTRIES),
	TE_NL_CHANGE(LABEL_FLUSH, owner, label_flush, FLUSHES),

	TE_NL_LIST(STATION_GET, station_get, station_list),
	TE_NL_CHANGE(STATION_FLUSH, device, station_flush, ALONE),
	TE_NL_LIST(STATS_GET, device, stats_list),
	TE_NL_CHANGE(STATS_RESET, device, stats_reset, ALONE),
	TE_NL_LIST(TRACE_GET, trace, trace_list),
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
