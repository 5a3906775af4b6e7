/* SPDX-License-Identifier: GPL-2.0 */
/* Attributes that several commands share. A getter that fails sets the extack message. A
 * te_nl_put_*() function that returns bool returns true if the attributes do not fit.
 */
#ifndef _TE_NETLINK_ATTR_H
#define _TE_NETLINK_ATTR_H

#include "message.h"
#include "nexthop/tuning.h"
#include "port/port.h"

int te_nl_get_family(const struct nlattr *attr, struct netlink_ext_ack *extack);
struct te_port *te_nl_get_port(struct te_device *te, const struct nlattr *attr,
			       struct netlink_ext_ack *extack);
struct te_port *te_nl_get_routed_port(struct te_device *te, const struct nlattr *attr,
				      struct netlink_ext_ack *extack);
struct te_group *te_nl_get_group(struct te_device *te, const struct nlattr *attr,
				 struct netlink_ext_ack *extack);
int te_nl_get_label(const struct nlattr *attr, struct netlink_ext_ack *extack);
int te_nl_read_op(const struct nlattr *nest, struct te_op *op, struct te_tunnel_ends *ends,
		  struct netlink_ext_ack *extack);
int te_nl_get_ops(struct te_device *te, const struct nlattr *hop, struct te_op *ops,
		  struct netlink_ext_ack *extack);
struct te_hopset *te_nl_get_hopset(struct te_device *te, struct genl_info *info,
				   enum te_input input);
bool te_nl_has_tuning(const struct genl_info *info);
int te_nl_get_tuning(struct genl_info *info, enum teplane_algo algo, struct te_tuning *tuning);
int te_nl_get_load(struct te_hopset *set, struct genl_info *info);
int te_nl_check_rate(const struct te_hop *hop, const struct nlattr *where,
		     struct netlink_ext_ack *extack);
int te_nl_get_target(struct te_device *te, struct genl_info *info, enum te_input input,
		     struct te_hopref old, struct te_target *target);
int te_nl_check_owner(const struct genl_info *info, enum teplane_owner owner);

int te_nl_put_addr(struct sk_buff *msg, int type, enum te_family family, struct te_addr addr);
int te_nl_put_traffic(struct sk_buff *msg, int packets_type, int bytes_type,
		      const struct te_traffic __percpu *traffic);
int te_nl_put_ops(struct sk_buff *msg, const struct te_op *ops, unsigned int count);
int te_nl_put_tuning(struct sk_buff *msg, enum teplane_algo algo, struct te_tuning *tuning);
bool te_nl_put_reading(struct sk_buff *msg, const struct te_hop *hop);
int te_nl_put_gateway(struct sk_buff *msg, const struct te_gateway *gateway);
bool te_nl_put_path(struct sk_buff *msg, const struct te_hop *hop);
int te_nl_put_hopset(struct sk_buff *msg, const struct te_hopset *set);
bool te_nl_put_match(struct sk_buff *msg, const struct te_match *match);
bool te_nl_put_owner(struct sk_buff *msg, enum teplane_owner owner);
bool te_nl_put_target_head(struct sk_buff *msg, struct te_target target);
bool te_nl_put_device(struct sk_buff *msg, const struct te_device *te);
bool te_nl_put_port(struct sk_buff *msg, const struct te_port *port);
bool te_nl_put_group_key(struct sk_buff *msg, const struct te_group *group);
bool te_nl_put_label(struct sk_buff *msg, const struct te_device *te, u32 label,
		     struct te_target target);
bool te_nl_put_station_key(struct sk_buff *msg, u64 key, const struct te_port *port);
int te_nl_put_target(struct sk_buff *msg, struct te_target target);

/* Fills all of @tb. The command's policy has validated its nests too, and doing that again would
 * slow a batch.
 */
static inline int te_nl_parse_nest(struct nlattr **tb, const struct nlattr *nest,
				   struct netlink_ext_ack *extack)
{
	return nla_parse_nested(tb, TEPLANE_A_MAX, nest, NULL, extack);
}

static inline u32 te_nl_get_u32(const struct nlattr *attr, u32 fallback)
{
	return attr ? nla_get_u32(attr) : fallback;
}

static inline bool te_nl_only_checks(const struct genl_info *info)
{
	return info->attrs[TEPLANE_A_CHECK_ONLY];
}

static inline bool te_nl_is_outside(const struct nlattr *attr, u32 min, u32 max)
{
	return attr && (nla_get_u32(attr) < min || nla_get_u32(attr) > max);
}

#define te_nl_check_range(info, type, min, max, what, unit) \
	(te_nl_is_outside((info)->attrs[type], min, max) ? \
	 te_nl_refuse((info)->extack, (info)->attrs[type], ERANGE, \
		      what " is " __stringify(min) " to " __stringify(max) unit) : 0)

static inline int te_nl_put_u64(struct sk_buff *msg, int type, u64 value)
{
	return nla_put_u64_64bit(msg, type, value, TEPLANE_A_PAD);
}

#endif
