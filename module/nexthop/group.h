/* SPDX-License-Identifier: GPL-2.0 */
/* The table of numbered groups, and how all sets follow their gateways. All under RTNL. */
#ifndef _TE_NEXTHOP_GROUP_H
#define _TE_NEXTHOP_GROUP_H

#include "hopset.h"
#include "port/port.h"

struct te_group *te_group_alloc(u32 id, u8 owner, struct te_hopset *set);
void te_group_free(struct te_group *group);
int te_group_insert(struct te_device *te, struct te_group *group);
void te_group_remove(struct te_device *te, struct te_group *group);
void te_group_replace(struct te_group *group, const struct te_group *stand_in);
void te_group_adopt(struct te_group *group, struct te_hop *hop);
void te_group_del(struct te_device *te, struct te_group *group);

void te_groups_refresh(struct te_device *te);
void te_groups_forget_port(struct te_port *port);
void te_groups_del_empty(struct te_device *te);
void te_groups_flush(struct te_device *te);

#endif
