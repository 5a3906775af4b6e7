/* SPDX-License-Identifier: GPL-2.0 */
/* The table of numbered groups, and how all sets follow their gateways. All under RTNL. */
#ifndef _TE_NEXTHOP_GROUP_H
#define _TE_NEXTHOP_GROUP_H

#include "hopset.h"
#include "port/port.h"

struct te_group *te_group_add(struct te_device *te, u32 id, struct te_hopset *set);
int te_group_check(struct te_group *group, const struct te_hopset *set,
		   struct netlink_ext_ack *extack);
int te_group_replace(struct te_device *te, struct te_group *group, struct te_hopset *set,
		     struct netlink_ext_ack *extack);
int te_group_del(struct te_device *te, struct te_group *group, struct netlink_ext_ack *extack);

void te_groups_refresh(struct te_device *te);
void te_groups_forget_port(struct te_port *port);
void te_groups_del_empty(struct te_device *te);
void te_groups_flush(struct te_device *te);

#endif
