/* SPDX-License-Identifier: GPL-2.0 */
/* Attributes that several commands share. A getter that fails sets the extack message. A
 * te_nl_put_*() function that returns bool returns true if the attributes do not fit.
 */
#ifndef _TE_NETLINK_ATTR_H
#define _TE_NETLINK_ATTR_H

#include "message.h"
#include "neighbour/gateway.h"

/* A next hop as a request has it. Nothing has been allocated for it yet. */
struct te_nl_hop {
	struct te_hop like;		/* without its gateway, and its operations' tunnels */
	struct te_port *port;
	struct te_via via;
	struct te_op ops[TEPLANE_MAX_OPS];
	struct te_tunnel_ends ends[TEPLANE_MAX_OPS];
	const struct nlattr *where;	/* the group or the port */
	const struct nlattr *neighbour;	/* the group, the address or the port */
};

int te_nl_get_family(const struct nlattr *attr, struct netlink_ext_ack *extack);
struct te_device *te_nl_get_device(const struct te_nl_request *req);
struct te_port *te_nl_get_routed_port(const struct te_nl_request *req, const struct nlattr *attr);
struct te_group *te_nl_get_group(const struct te_nl_request *req, const struct nlattr *attr);
int te_nl_get_label(const struct nlattr *attr, struct netlink_ext_ack *extack);
int te_nl_read_op(const struct nlattr *nest, struct te_op *op, struct te_tunnel_ends *ends,
		  struct netlink_ext_ack *extack);
int te_nl_read_ops(const struct nlattr *nest, struct te_nl_hop *hop,
		   struct netlink_ext_ack *extack);
int te_nl_get_tunnels(struct te_device *te, struct te_nl_hop *hop);
bool te_nl_ops_are(const struct te_nl_hop *hop, const struct te_hop *old);
struct te_hopset *te_nl_get_hopset(const struct te_nl_request *req, enum te_input input);
bool te_nl_hopset_is(const struct te_nl_request *req, const struct te_hopset *old);
bool te_nl_has_tuning(const struct te_nl_request *req);
int te_nl_get_tuning(const struct te_nl_request *req, enum teplane_algo algo,
		     struct te_tuning *tuning);
int te_nl_get_load(struct te_hopset *set, const struct te_nl_request *req);
int te_nl_check_rate(const struct te_hop *hop, const struct nlattr *where,
		     struct netlink_ext_ack *extack);
int te_nl_get_target(const struct te_nl_request *req, enum te_input input, struct te_hopref old,
		     struct te_target *target);
bool te_nl_target_is(const struct te_nl_request *req, struct te_target old);
int te_nl_check_owner(const struct te_nl_request *req, enum te_object object, u8 owner);

int te_nl_put_addr(struct sk_buff *msg, int type, enum te_family family, struct te_addr addr);
int te_nl_put_amount(struct sk_buff *msg, int packets_type, int bytes_type,
		     struct te_amount amount);
int te_nl_put_ops(struct sk_buff *msg, const struct te_op *ops, unsigned int count);
int te_nl_put_tuning(struct sk_buff *msg, enum teplane_algo algo, struct te_tuning *tuning);
bool te_nl_put_reading(struct sk_buff *msg, const struct te_hop *hop);
int te_nl_put_gateway(struct sk_buff *msg, const struct te_gateway *gateway);
bool te_nl_put_path(struct sk_buff *msg, const struct te_hop *hop);
int te_nl_put_hopset(struct sk_buff *msg, const struct te_hopset *set);
bool te_nl_put_match(struct sk_buff *msg, const struct te_match *match);
bool te_nl_put_owner(struct sk_buff *msg, u16 owner);
bool te_nl_put_target_head(struct sk_buff *msg, struct te_target target);
bool te_nl_put_settings(struct sk_buff *msg, struct te_settings settings);
bool te_nl_put_device(struct sk_buff *msg, const struct te_device *te);
bool te_nl_put_port_settings(struct sk_buff *msg, const struct te_port *port,
			     struct te_port_settings settings);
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

static inline u8 te_nl_get_owner(const struct te_nl_request *req)
{
	return te_nl_get_u32(req->attrs[TEPLANE_A_OWNER], TEPLANE_OWNER_STATIC);
}

static inline bool te_nl_is_outside(const struct nlattr *attr, u32 min, u32 max)
{
	return attr && (nla_get_u32(attr) < min || nla_get_u32(attr) > max);
}

#define te_nl_check_range(req, type, min, max, what, unit) \
	(te_nl_is_outside((req)->attrs[type], min, max) ? \
	 te_nl_refuse((req)->extack, (req)->attrs[type], ERANGE, \
		      what " is " __stringify(min) " to " __stringify(max) unit) : 0)

/* Says which attribute names the object that is staged next, and returns it. */
static inline const struct nlattr *te_nl_key(const struct te_nl_request *req, int type)
{
	req->txn->where = req->attrs[type] ?: req->txn->where;
	return req->attrs[type];
}

static inline int te_nl_put_u64(struct sk_buff *msg, int type, u64 value)
{
	return nla_put_u64_64bit(msg, type, value, TEPLANE_A_PAD);
}

#endif
