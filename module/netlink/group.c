// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "nexthop/group.h"

bool te_nl_put_group_key(struct sk_buff *msg, const struct te_group *group)
{
	return nla_put_u32(msg, TEPLANE_A_GROUP, group->id) || te_nl_put_owner(msg, group->owner);
}

int te_nl_group_set(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *id = info->attrs[TEPLANE_A_GROUP];
	struct te_group *group;
	struct te_hopset *set;
	int err;

	if (!id)
		return te_nl_refuse(info->extack, id, EINVAL, "The request names no group");
	group = xa_load(&te->groups, nla_get_u32(id));
	if (group && info->genlhdr->cmd == TEPLANE_CMD_GROUP_ADD)
		return te_nl_refuse(info->extack, id, EEXIST,
				    "Group exists; use replace to change it");
	set = te_nl_get_hopset(te, info, TE_INPUT_ANY);
	if (IS_ERR(set))
		return PTR_ERR(set);

	if (te_nl_only_checks(info)) {
		err = group ? te_group_check(group, set, info->extack) : 0;
		te_hopset_put(set);
	} else if (group) {
		err = te_group_replace(te, group, set, info->extack);
	} else {
		group = te_group_add(te, nla_get_u32(id), set);
		err = PTR_ERR_OR_ZERO(group);
	}
	if (err)
		NL_SET_BAD_ATTR(info->extack, id);
	if (err || te_nl_only_checks(info))
		return err;
	group->owner = te_nl_get_u32(info->attrs[TEPLANE_A_OWNER], TEPLANE_OWNER_STATIC);
	te_announce(te, TEPLANE_CMD_GROUP_NTF, .group = group);
	return 0;
}

int te_nl_group_del(struct te_device *te, struct genl_info *info)
{
	const struct nlattr *id = info->attrs[TEPLANE_A_GROUP];
	struct te_group *group = te_nl_get_group(te, id, info->extack);
	int err = PTR_ERR_OR_ZERO(group) ?: te_group_del(te, group, info->extack);

	if (err)
		NL_SET_BAD_ATTR(info->extack, id);
	return err;
}

static int te_nl_put_group(struct te_device *te, struct te_nl_dump *dump,
			   const struct te_group *group)
{
	void *header = te_nl_begin(dump, te);

	if (!header)
		return -EMSGSIZE;
	return te_nl_end(dump, header, te_nl_put_group_key(dump->msg, group) ||
			 te_nl_put_hopset(dump->msg, te_group_hopset(group)));
}

int te_nl_group_list(struct te_device *te, struct te_nl_dump *dump)
{
	const struct nlattr *id = dump->attrs[TEPLANE_A_GROUP];
	struct te_group *group;

	if (id) {
		group = te_nl_get_group(te, id, dump->cb->extack);
		return PTR_ERR_OR_ZERO(group) ?: te_nl_put_group(te, dump, group);
	}
	xa_for_each_start(&te->groups, dump->index, group, dump->index)
		if (te_nl_put_group(te, dump, group))
			return -EMSGSIZE;
	return 0;
}
