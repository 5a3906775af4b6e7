// SPDX-License-Identifier: GPL-2.0
/* What routes and labels point at. */
#include "attr.h"
#include "fibsync/sets.h"

static int te_nl_get_own_hops(struct te_device *te, struct genl_info *info, enum te_input input,
			      struct te_hopref old, struct te_hopref *hops)
{
	struct te_hopset *set = te_nl_get_hopset(te, info, input);
	int err = 0;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (!te_nl_only_checks(info))
		err = te_hopset_finish(set, te_hopref_set(old), TE_TAKE_COUNTERS, &te->pool);
	if (err || te_nl_only_checks(info))
		te_hopset_put(set);
	else
		*hops = te_hopref_to_set(set);
	return err;
}

static int te_nl_get_group_hops(struct te_device *te, struct genl_info *info,
				struct te_hopref *hops)
{
	struct te_group *group = te_nl_get_group(te, info->attrs[TEPLANE_A_GROUP], info->extack);

	if (!IS_ERR(group) && !te_nl_only_checks(info))
		*hops = te_hopref_to_group(group);
	return PTR_ERR_OR_ZERO(group);
}

/* @old is what the entry points at now, if the entry exists. The new set takes over the counters of
 * the next hops that it shares with @old, so after a success the caller must replace @old. A
 * check-only request leaves target->hops empty.
 */
int te_nl_get_target(struct te_device *te, struct genl_info *info, enum te_input input,
		     struct te_hopref old, struct te_target *target)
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
				    "An entry has one target: a group, next hops, blackhole, notify or stack");
	if (input == TE_INPUT_LABELLED && target->action == TEPLANE_ACTION_STACK)
		return te_nl_refuse(info->extack, attrs[TEPLANE_A_ACTION], EINVAL,
				    "Only a route can lead to the stack; a label can pop, or notify");
	if (hops)
		return te_nl_get_own_hops(te, info, input, old, &target->hops);
	return group ? te_nl_get_group_hops(te, info, &target->hops) : 0;
}

/* Checks TEPLANE_A_IF_OWNER, for a request that would replace or delete an entry of @owner's. */
int te_nl_check_owner(const struct genl_info *info, enum teplane_owner owner)
{
	const struct nlattr *attr = info->attrs[TEPLANE_A_IF_OWNER];

	if (attr && nla_get_u32(attr) != owner)
		return te_nl_refuse(info->extack, attr, EEXIST, "The entry has another owner");
	return 0;
}

bool te_nl_put_owner(struct sk_buff *msg, enum teplane_owner owner)
{
	return nla_put_u32(msg, TEPLANE_A_OWNER, te_owner_as_listed(owner)) ||
	       (owner == TE_OWNER_MIRROR && nla_put_flag(msg, TEPLANE_A_MIRRORED));
}

/* Puts all of a target except its own set of next hops. */
bool te_nl_put_target_head(struct sk_buff *msg, struct te_target target)
{
	const struct te_group *group = te_hopref_group(target.hops);

	return te_nl_put_owner(msg, target.owner) ||
	       nla_put_u32(msg, TEPLANE_A_ACTION, target.action) ||
	       (group && nla_put_u32(msg, TEPLANE_A_GROUP, group->id));
}

int te_nl_put_target(struct sk_buff *msg, struct te_target target)
{
	const struct te_hopset *set = te_hopref_set(target.hops);

	if (te_nl_put_target_head(msg, target) ||
	    (set && set->mirrored && nla_put_u32(msg, TEPLANE_A_SHARED_SET, te_mirror_set_id(set))))
		return -EMSGSIZE;
	return set ? te_nl_put_hopset(msg, set) : 0;
}
