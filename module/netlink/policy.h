/* SPDX-License-Identifier: GPL-2.0 */
/* Each policy's array covers every attribute, so netlink refuses those that the policy does not
 * name.
 */
#ifndef _TE_NETLINK_POLICY_H
#define _TE_NETLINK_POLICY_H

#include <net/netlink.h>
#include <teplane.h>

extern const struct nla_policy te_nl_empty_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_device_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_device_set_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_device_replace_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_port_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_port_set_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_group_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_group_del_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_report_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_group_set_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_owner_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_route_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_route_set_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_label_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_label_set_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_trace_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_route_get_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_label_get_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_station_get_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_append_policy[TEPLANE_A_MAX + 1];
extern const struct nla_policy te_nl_commit_policy[TEPLANE_A_MAX + 1];

#endif
