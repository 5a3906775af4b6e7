/* SPDX-License-Identifier: GPL-2.0 */
/* Messages, and the commands' handlers. Handlers run under RTNL, and are given their device. Those
 * of changes stage them in a transaction.
 */
#ifndef _TE_NETLINK_MESSAGE_H
#define _TE_NETLINK_MESSAGE_H

#include <net/genetlink.h>

#include "route/mirrored.h"
#include "transaction/transaction.h"

/* An entry must fit in one message. TE_NL_ENTRY_SIZE holds a full group without label operations or
 * loads, and is small enough that allocating it does not fail for lack of contiguous memory. A dump
 * asks for TE_NL_ENTRY_MAX_SIZE only when an entry needs it.
 */
#define TE_NL_BASE_SIZE		512
#define TE_NL_HOP_SIZE		100
#define TE_NL_OP_SIZE		20
#define TE_NL_READING_SIZE	36
#define TE_NL_ENTRY_SIZE	(TE_NL_BASE_SIZE + TEPLANE_MAX_HOPS * TE_NL_HOP_SIZE)
#define TE_NL_ENTRY_MAX_SIZE	(TE_NL_ENTRY_SIZE + TEPLANE_MAX_GROUP_OPS * TE_NL_OP_SIZE + \
				 TEPLANE_MAX_HOPS * TE_NL_READING_SIZE)

enum { TE_NL_GROUP_EVENTS, TE_NL_GROUP_MONITOR };

/* A request, whether it is a message of its own, part of a batch, or a dump's. */
struct te_nl_request {
	struct net *net;
	struct te_txn *txn;		/* NULL for a dump */
	struct te_device *te;
	u8 cmd;
	struct nlattr **attrs;		/* by type */
	const struct nlattr *head;	/* all of them, in order */
	int len;
	struct netlink_ext_ack *extack;
};

/* A dump resumes by key, so what stays in the table is listed exactly once. */
struct te_nl_dump {
	struct te_nl_request req;
	struct sk_buff *msg;
	struct netlink_callback *cb;
	unsigned long index;		/* the next device, port, group, label, step or length */
	u64 station;			/* the next key */
	struct te_route_cursor route;	/* the last route of our own */
	struct te_mirrored_cursor mirrored;	/* the last mirrored one */
};

typedef int te_nl_change_t(const struct te_nl_request *req);
/* Returns -EMSGSIZE if the dump has to continue in another buffer. */
typedef int te_nl_list_t(struct te_device *te, struct te_nl_dump *dump);

extern struct genl_family te_nl_family;

void *te_nl_begin(struct te_nl_dump *dump, const struct te_device *te);
int te_nl_end(struct te_nl_dump *dump, void *header, bool incomplete);
int te_nl_dump_result(struct sk_buff *msg, struct netlink_callback *cb, int err);
bool te_nl_is_trusted(const struct te_nl_dump *dump, const struct te_device *te);
size_t te_nl_entry_size(const struct te_hopset *set);

te_nl_change_t te_nl_device_set, te_nl_device_replace, te_nl_device_del, te_nl_device_flush;
te_nl_change_t te_nl_port_add, te_nl_port_set, te_nl_port_replace, te_nl_port_del, te_nl_port_flush;
te_nl_change_t te_nl_group_set, te_nl_group_del, te_nl_group_flush, te_nl_load_report;
te_nl_change_t te_nl_route_set, te_nl_route_del, te_nl_route_flush;
te_nl_change_t te_nl_label_set, te_nl_label_del, te_nl_label_flush;
te_nl_change_t te_nl_station_flush, te_nl_stats_reset;
te_nl_list_t te_nl_device_list, te_nl_stats_list, te_nl_port_list;
te_nl_list_t te_nl_group_list, te_nl_route_list, te_nl_label_list, te_nl_station_list;
te_nl_list_t te_nl_trace_list;

static inline u8 te_nl_dump_cmd(const struct netlink_callback *cb)
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);

	return request->cmd;
}

#define te_nl_for_each_attr(attr, req, left) nla_for_each_attr(attr, (req)->head, (req)->len, left)

/* Sets the extack message and the attribute at fault, and evaluates to -@err. */
#define te_nl_refuse(extack, attr, err, msg) ({ NL_SET_ERR_MSG_ATTR(extack, attr, msg); -(err); })

#endif
