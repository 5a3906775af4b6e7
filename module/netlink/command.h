/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that change or list a device's objects. */
#ifndef _TE_NETLINK_COMMAND_H
#define _TE_NETLINK_COMMAND_H

#include "message.h"

/* A batch's requests are staged in these passes, so that each finds what it names. */
enum te_nl_pass {
	TE_NL_ALONE,		/* it cannot be part of a batch */
	TE_NL_DEVICES,
	TE_NL_DEVICE_FLUSHES,
	TE_NL_FLUSHES,
	TE_NL_PORTS,
	TE_NL_GROUPS,
	TE_NL_OUTER_GROUPS,	/* the groups that nest another */
	TE_NL_ENTRIES,
	TE_NL_PASSES
};

struct te_nl_command {
	const struct nla_policy *policy;
	te_nl_change_t *change;
	te_nl_list_t *list;
	enum te_nl_pass pass;
	bool for_namespace;	/* it has no device */
};

extern const struct te_nl_command te_nl_commands[__TEPLANE_CMD_COUNT];

int te_nl_stage(struct te_nl_request *req);
int te_nl_check_privilege(const struct sk_buff *skb, struct netlink_ext_ack *extack);
int te_nl_explain(int err, struct netlink_ext_ack *extack);

#endif
