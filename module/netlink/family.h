/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family. Handlers run under RTNL, and are given their device. */
#ifndef _TE_NETLINK_FAMILY_H
#define _TE_NETLINK_FAMILY_H

#include <net/genetlink.h>

#include "device.h"

struct te_hopset;

enum { TE_NL_GROUP_EVENTS, TE_NL_GROUP_MONITOR };

/* A dump resumes by key, so what stays in the table is listed exactly once. */
struct te_nl_dump {
	struct sk_buff *msg;
	struct netlink_callback *cb;
	struct nlattr **attrs;
	unsigned long index;		/* the next device, port, group, label or step */
	u64 station;			/* the next key */
	struct te_route_cursor route;	/* the last route */
};

struct te_nl_event {
	struct sk_buff *msg;
	void *header;
	struct net *net;
	gfp_t gfp;
	u8 cmd;
};

typedef int te_nl_change_t(struct te_device *te, struct genl_info *info);
/* Returns -EMSGSIZE to go on in another message. */
typedef int te_nl_list_t(struct te_device *te, struct te_nl_dump *dump);

extern struct genl_family te_nl_family;

int te_nl_register(void);
void te_nl_unregister(void);
void *te_nl_begin(struct te_nl_dump *dump, const struct te_device *te);
int te_nl_end(struct te_nl_dump *dump, void *header, bool incomplete);
bool te_nl_is_trusted(const struct te_nl_dump *dump, const struct te_device *te);
size_t te_nl_entry_size(const struct te_hopset *set);
bool te_nl_event_begin(struct te_nl_event *event, const struct te_device *te, u8 cmd,
		       const struct te_hopset *set);
void te_nl_event_end(const struct te_nl_event *event, bool incomplete);

te_nl_change_t te_nl_device_set;
te_nl_change_t te_nl_port_add, te_nl_port_set, te_nl_port_del;
te_nl_change_t te_nl_group_set, te_nl_group_del, te_nl_load_report;
te_nl_change_t te_nl_route_set, te_nl_route_del, te_nl_route_flush;
te_nl_change_t te_nl_label_set, te_nl_label_del, te_nl_label_flush;
te_nl_change_t te_nl_station_flush;
te_nl_list_t te_nl_device_list, te_nl_stats_list, te_nl_port_list;
te_nl_list_t te_nl_group_list, te_nl_route_list, te_nl_label_list, te_nl_station_list;
te_nl_list_t te_nl_trace_list;

/* Sets the message and the attribute at fault, and yields -@err. */
#define te_nl_refuse(extack, attr, err, msg) ({ NL_SET_ERR_MSG_ATTR(extack, attr, msg); -(err); })

#endif
