// SPDX-License-Identifier: GPL-2.0
#include "way.h"

struct te_way te_way_of_group(struct te_group *group)
{
	te_group_hold(group);
	return (struct te_way){ RCU_INITIALIZER((void *)group + TE_WAY_GROUP_TAG) };
}

/* Consumes @set, which is finished. */
struct te_way te_way_of_set(struct te_hopset *set)
{
	return (struct te_way){ RCU_INITIALIZER((void *)set) };
}

struct te_group *te_way_group(struct te_way way)
{
	return te_way_untag(rtnl_dereference(way.to));
}

struct te_hopset *te_way_own_set(struct te_way way)
{
	return te_way_group(way) ? NULL : rtnl_dereference(way.to);
}

/* True if it had next hops, and their ports have all gone. */
bool te_way_is_emptied(struct te_way way)
{
	const struct te_hopset *set = te_way_set(&way);

	return set && !set->members;
}

/* Consumes @new. */
void te_way_replace(struct te_way *way, struct te_way new)
{
	struct te_way old = *way;

	rcu_assign_pointer(way->to, rtnl_dereference(new.to));
	te_way_release(old);
}

/* For a way that new readers can no longer find. */
void te_way_release(struct te_way way)
{
	struct te_hopset *set = te_way_own_set(way);

	if (set)
		te_hopset_release(set);
	te_group_put(te_way_group(way));
}
