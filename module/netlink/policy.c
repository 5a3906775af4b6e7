// SPDX-License-Identifier: GPL-2.0
#include <linux/if.h>
#include <linux/if_ether.h>

#include "policy.h"

#define TE_ENUM(count)	NLA_POLICY_MAX(NLA_U32, (count) - 1)
#define TE_OWNER	NLA_POLICY_MAX(NLA_U32, TEPLANE_MAX_OWNER)
#define TE_ADDRESS	NLA_POLICY_RANGE(NLA_BINARY, 4, 16)

const struct nla_policy te_nl_empty_policy[TEPLANE_A_MAX + 1];

const struct nla_policy te_nl_device_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
};

#define TE_ALGO_POLICY \
	[TEPLANE_A_ALGO]	= TE_ENUM(__TEPLANE_ALGO_COUNT), \
	[TEPLANE_A_GAP]		= { .type = NLA_U32 }, \
	[TEPLANE_A_LIMIT]	= { .type = NLA_U32 }, \
	[TEPLANE_A_BLOCK]	= { .type = NLA_U32 }, \
	[TEPLANE_A_CONGESTION]	= { .type = NLA_U32 }, \
	[TEPLANE_A_MEAN]	= { .type = NLA_U32 }, \
	[TEPLANE_A_ALPHA]	= { .type = NLA_U32 }, \
	[TEPLANE_A_INTERVAL]	= { .type = NLA_U32 }, \
	[TEPLANE_A_HASH]	= TE_ENUM(__TEPLANE_HASH_COUNT)

#define TE_SETTINGS_POLICY \
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 }, \
	[TEPLANE_A_HASH_SEED]	= { .type = NLA_U32 }, \
	[TEPLANE_A_LOCK_TIME]	= { .type = NLA_U32 }, \
	[TEPLANE_A_AGEING_TIME]	= { .type = NLA_U32 }, \
	[TEPLANE_A_HELLO_TIME]	= { .type = NLA_U32 }, \
	[TEPLANE_A_MAX_STATIONS] = { .type = NLA_U32 }, \
	[TEPLANE_A_NETFILTER]	= TE_ENUM(__TEPLANE_NETFILTER_COUNT), \
	[TEPLANE_A_FOLLOW_KERNEL] = NLA_POLICY_MAX(NLA_U32, 1), \
	TE_ALGO_POLICY

const struct nla_policy te_nl_device_set_policy[TEPLANE_A_MAX + 1] = {
	TE_SETTINGS_POLICY,
};

const struct nla_policy te_nl_device_replace_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_NAME]	= { .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 },
	TE_SETTINGS_POLICY,
};

const struct nla_policy te_nl_port_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_PORT]	= { .type = NLA_U32 },
};

const struct nla_policy te_nl_port_set_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_PORT]	= { .type = NLA_U32 },
	[TEPLANE_A_ROLE]	= TE_ENUM(__TEPLANE_ROLE_COUNT),
	[TEPLANE_A_HOST_ONLY]	= NLA_POLICY_MAX(NLA_U32, 1),
	[TEPLANE_A_RATE]	= { .type = NLA_U64 },
};

static const struct nla_policy te_nl_op_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_OP_KIND]	= NLA_POLICY_RANGE(NLA_U32, 1, __TEPLANE_OP_COUNT - 1),
	[TEPLANE_A_LABEL]	= { .type = NLA_U32 },
	[TEPLANE_A_SRC]		= TE_ADDRESS,
	[TEPLANE_A_DST]		= TE_ADDRESS,
};

static const struct nla_policy te_nl_hop_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_OP]		= NLA_POLICY_NESTED(te_nl_op_policy),
	[TEPLANE_A_PORT]	= { .type = NLA_U32 },
	[TEPLANE_A_VIA]		= TE_ADDRESS,
	[TEPLANE_A_GROUP]	= NLA_POLICY_MIN(NLA_U32, 1),
	[TEPLANE_A_WEIGHT]	= { .type = NLA_U32 },
	[TEPLANE_A_RATE]	= { .type = NLA_U64 },
	[TEPLANE_A_BACKUP]	= { .type = NLA_FLAG },
};

const struct nla_policy te_nl_group_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_GROUP]	= NLA_POLICY_MIN(NLA_U32, 1),
};

const struct nla_policy te_nl_group_del_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_GROUP]	= NLA_POLICY_MIN(NLA_U32, 1),
	[TEPLANE_A_IF_OWNER]	= TE_OWNER,
};

#define TE_HOPS_POLICY \
	[TEPLANE_A_CHECK_ONLY]	= { .type = NLA_FLAG }, \
	TE_ALGO_POLICY, \
	[TEPLANE_A_HOP]		= NLA_POLICY_NESTED(te_nl_hop_policy)

const struct nla_policy te_nl_report_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_HOP]		= NLA_POLICY_NESTED(te_nl_hop_policy),
	[TEPLANE_A_LOAD]	= { .type = NLA_U32 },
	[TEPLANE_A_LIFETIME]	= { .type = NLA_U32 },
};

const struct nla_policy te_nl_group_set_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_GROUP]	= NLA_POLICY_MIN(NLA_U32, 1),
	TE_HOPS_POLICY,
	[TEPLANE_A_OWNER]	= TE_OWNER,
	[TEPLANE_A_IF_OWNER]	= TE_OWNER,
};

const struct nla_policy te_nl_owner_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_OWNER]	= TE_OWNER,
};

#define TE_MATCH_POLICY \
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 }, \
	[TEPLANE_A_DST]		= TE_ADDRESS, \
	[TEPLANE_A_DST_LEN]	= { .type = NLA_U32 }, \
	[TEPLANE_A_SRC]		= TE_ADDRESS, \
	[TEPLANE_A_SRC_LEN]	= { .type = NLA_U32 }, \
	[TEPLANE_A_IIF]		= { .type = NLA_U32 }, \
	[TEPLANE_A_DSCP]	= NLA_POLICY_MAX(NLA_U32, TEPLANE_MAX_DSCP), \
	[TEPLANE_A_METRIC]	= { .type = NLA_U32 }, \
	[TEPLANE_A_IF_OWNER]	= TE_OWNER

const struct nla_policy te_nl_route_policy[TEPLANE_A_MAX + 1] = {
	TE_MATCH_POLICY,
};

#define TE_TARGET_POLICY \
	[TEPLANE_A_ACTION]	= TE_ENUM(__TEPLANE_ACTION_COUNT), \
	[TEPLANE_A_GROUP]	= NLA_POLICY_MIN(NLA_U32, 1), \
	TE_HOPS_POLICY, \
	[TEPLANE_A_OWNER]	= TE_OWNER

const struct nla_policy te_nl_route_set_policy[TEPLANE_A_MAX + 1] = {
	TE_MATCH_POLICY,
	TE_TARGET_POLICY,
};

const struct nla_policy te_nl_label_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_LABEL]	= { .type = NLA_U32 },
	[TEPLANE_A_IF_OWNER]	= TE_OWNER,
};

const struct nla_policy te_nl_label_set_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_LABEL]	= { .type = NLA_U32 },
	[TEPLANE_A_IF_OWNER]	= TE_OWNER,
	TE_TARGET_POLICY,
};

const struct nla_policy te_nl_trace_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_IIF]		= { .type = NLA_U32 },
	[TEPLANE_A_SRC]		= TE_ADDRESS,
	[TEPLANE_A_DST]		= TE_ADDRESS,
	[TEPLANE_A_PROTO]	= NLA_POLICY_MAX(NLA_U32, U8_MAX),
	[TEPLANE_A_SPORT]	= { .type = NLA_U32 },
	[TEPLANE_A_DPORT]	= { .type = NLA_U32 },
	[TEPLANE_A_DSCP]	= NLA_POLICY_MAX(NLA_U32, TEPLANE_MAX_DSCP),
	[TEPLANE_A_HOP_LIMIT]	= NLA_POLICY_MAX(NLA_U32, U8_MAX),
	[TEPLANE_A_LENGTH]	= NLA_POLICY_MAX(NLA_U32, TEPLANE_MAX_TRACE_LENGTH),
	[TEPLANE_A_OP]		= NLA_POLICY_NESTED(te_nl_op_policy),
};

const struct nla_policy te_nl_route_get_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_OWNER]	= TE_OWNER,
	[TEPLANE_A_DST]		= TE_ADDRESS,
	[TEPLANE_A_DST_LEN]	= { .type = NLA_U32 },
	[TEPLANE_A_COVERING]	= { .type = NLA_FLAG },
};

const struct nla_policy te_nl_label_get_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_OWNER]	= TE_OWNER,
	[TEPLANE_A_LABEL]	= { .type = NLA_U32 },
};

const struct nla_policy te_nl_station_get_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_DEVICE]	= { .type = NLA_U32 },
	[TEPLANE_A_MAC]		= NLA_POLICY_ETH_ADDR,
};

/* A request is validated by its own command's policy, when its batch is committed. */
const struct nla_policy te_nl_append_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_REQUEST]	= { .type = NLA_NESTED },
};

const struct nla_policy te_nl_commit_policy[TEPLANE_A_MAX + 1] = {
	[TEPLANE_A_CHECK_ONLY]	= { .type = NLA_FLAG },
	[TEPLANE_A_KEEP_CHANGES] = { .type = NLA_FLAG },
};
