/* SPDX-License-Identifier: GPL-2.0 */
/* An entry's next hops: a numbered group, a set of the entry's own, or none.
 *
 * A large table's packets wait for each object that they read, so an own set has no group around
 * it. A way is one word, and can be changed under readers. It owns its set, or a reference to its
 * group. Changes run under RTNL.
 */
#ifndef _TE_GROUP_WAY_H
#define _TE_GROUP_WAY_H

#include "group.h"

#define TE_WAY_GROUP_TAG 1UL

struct te_way {
	void __rcu *to;
};

struct te_way te_way_of_group(struct te_group *group);
struct te_way te_way_of_set(struct te_hopset *set);
struct te_group *te_way_group(struct te_way way);
struct te_hopset *te_way_own_set(struct te_way way);
bool te_way_is_emptied(struct te_way way);
void te_way_replace(struct te_way *way, struct te_way new);
void te_way_release(struct te_way way);

static __always_inline struct te_group *te_way_untag(void *to)
{
	return (unsigned long)to & TE_WAY_GROUP_TAG ? to - TE_WAY_GROUP_TAG : NULL;
}

/* RCU or RTNL. NULL if it has no next hops. */
static __always_inline const struct te_hopset *te_way_set(const struct te_way *way)
{
	void *to = rcu_dereference_rtnl(way->to);

	if ((unsigned long)to & TE_WAY_GROUP_TAG)
		return rcu_dereference_rtnl(te_way_untag(to)->set);
	return to;
}

#endif
