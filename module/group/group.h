/* SPDX-License-Identifier: GPL-2.0 */
/* A numbered group, which keeps its address while its contents are
 * replaced. All of this runs under RTNL; select.h has the packet path's side.
 */
#ifndef _TE_GROUP_GROUP_H
#define _TE_GROUP_GROUP_H

#include <linux/rtnetlink.h>

#include "hopset.h"

struct te_device;
struct te_port;

struct te_group {
	struct te_hopset __rcu *set;
	u32 id;

	/* Packets read none of the rest. */
	unsigned int refs ____cacheline_aligned_in_smp;	/* its number, entries, and next hops */
	u8 owner;
	struct list_head hops;		/* the next hops that are this group */
	struct rcu_head rcu;
};

struct te_group *te_group_add(struct te_device *te, u32 id, struct te_hopset *set);
int te_group_check(struct te_group *group, const struct te_hopset *set,
		   struct netlink_ext_ack *extack);
int te_group_replace(struct te_device *te, struct te_group *group, struct te_hopset *set,
		     struct netlink_ext_ack *extack);
void te_group_put(struct te_group *group);
int te_group_del(struct te_device *te, struct te_group *group, struct netlink_ext_ack *extack);

void te_groups_refresh(struct te_device *te);
void te_groups_forget_port(struct te_port *port);
void te_groups_del_empty(struct te_device *te);
void te_groups_flush(struct te_device *te);

static inline struct te_hopset *te_group_hopset(const struct te_group *group)
{
	return rtnl_dereference(group->set);
}

static inline void te_group_hold(struct te_group *group)
{
	group->refs++;
}

#endif
