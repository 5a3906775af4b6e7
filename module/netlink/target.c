// SPDX-License-Identifier: GPL-2.0
/* What routes and labels point at. */
#include "attr.h"

static int te_nl_get_own_way(struct te_device *te, struct genl_info *info, enum te_input input,
			     struct te_way old, struct te_way *way)
{
	struct te_hopset *set = te_nl_get_hopset(te, info, input);
	int err;

	if (IS_ERR(set))
		return PTR_ERR(set);
	err = te_hopset_finish(set, te_way_own_set(old), &te->pool);
	if (err)
		te_hopset_release(set);
	else
		*way = te_way_of_set(set);
	return err;
}

static int te_nl_get_group_way(struct te_device *te, struct genl_info *info, struct te_way *way)
{
	struct te_group *group = te_nl_get_group(te, info->attrs[TEPLANE_A_GROUP], info->extack);

	if (!IS_ERR(group))
		*way = te_way_of_group(group);
	return PTR_ERR_OR_ZERO(group);
}

/* @old is the entry's way, if it has one. Next hops that stay take their counters from it now, so
 * the caller must not fail to replace it.
 */
int te_nl_get_target(struct te_device *te, struct genl_info *info, enum te_input input,
		     struct te_way old, struct te_target *target)
{
	struct nlattr **attrs = info->attrs;
	bool hops = attrs[TEPLANE_A_HOP] || attrs[TEPLANE_A_ALGO] || attrs[TEPLANE_A_HASH] ||
		    te_nl_has_tuning(info);
	bool group = attrs[TEPLANE_A_GROUP], other;

	*target = (struct te_target){
		.action = te_nl_get_u32(attrs[TEPLANE_A_ACTION], TEPLANE_ACTION_FORWARD),
		.owner = te_nl_get_u32(attrs[TEPLANE_A_OWNER], TEPLANE_OWNER_STATIC),
	};
	other = target->action != TEPLANE_ACTION_FORWARD;
	if (hops + group + other != 1)
		return te_nl_refuse(info->extack, NULL, EINVAL,
				    "An entry has one target: a group, next hops, blackhole or notify");
	if (hops)
		return te_nl_get_own_way(te, info, input, old, &target->way);
	return group ? te_nl_get_group_way(te, info, &target->way) : 0;
}

int te_nl_put_target(struct sk_buff *msg, struct te_target target)
{
	const struct te_hopset *set = te_way_own_set(target.way);
	const struct te_group *group = te_way_group(target.way);

	if (nla_put_u32(msg, TEPLANE_A_OWNER, target.owner) ||
	    nla_put_u32(msg, TEPLANE_A_ACTION, target.action))
		return -EMSGSIZE;
	if (group)
		return nla_put_u32(msg, TEPLANE_A_GROUP, group->id);
	return set ? te_nl_put_hopset(msg, set) : 0;
}
