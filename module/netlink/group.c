// SPDX-License-Identifier: GPL-2.0
#include "attr.h"
#include "transaction/flush.h"
#include "transaction/group.h"

bool te_nl_put_group_key(struct sk_buff *msg, const struct te_group *group)
{
	return nla_put_u32(msg, TEPLANE_A_GROUP, group->id) || te_nl_put_owner(msg, group->owner);
}

/* Returns NULL if the request's group does not exist yet. */
static struct te_group *te_nl_name_group(const struct te_nl_request *req)
{
	const struct nlattr *id = te_nl_key(req, TEPLANE_A_GROUP);

	if (!id)
		return ERR_PTR(te_nl_refuse(req->extack, id, EINVAL, "The request names no group"));
	return te_txn_name_group(req->txn, req->te, nla_get_u32(id));
}

int te_nl_group_set(const struct te_nl_request *req)
{
	struct te_group *old = te_nl_name_group(req);
	u8 owner = te_nl_get_owner(req);
	struct te_hopset *set;
	int err;

	if (IS_ERR(old))
		return PTR_ERR(old);
	if (old && req->cmd == TEPLANE_CMD_GROUP_ADD)
		return te_txn_refuse(req->txn, EEXIST, "Group exists; use replace to change it");
	err = old ? te_nl_check_owner(req, TE_OBJECT_GROUP, old->owner) : 0;
	if (err)
		return err;
	if (old && req->txn->batch && old->owner == owner &&
	    te_nl_hopset_is(req, te_group_hopset(old)))
		return 0;

	set = te_nl_get_hopset(req, TE_INPUT_ANY);
	return PTR_ERR_OR_ZERO(set) ?:
	       te_txn_set_group(req->txn, req->te, nla_get_u32(req->attrs[TEPLANE_A_GROUP]), owner,
				set);
}

int te_nl_group_del(const struct te_nl_request *req)
{
	struct te_group *group = te_nl_name_group(req);

	if (!group)
		return te_txn_refuse(req->txn, ENOENT, "No such group");
	return PTR_ERR_OR_ZERO(group) ?: te_nl_check_owner(req, TE_OBJECT_GROUP, group->owner) ?:
	       te_txn_del_group(req->txn, req->te, group);
}

int te_nl_group_flush(const struct te_nl_request *req)
{
	return te_txn_flush(req->txn, req->te, TE_OBJECT_GROUP, te_nl_get_owner(req));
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
	const struct nlattr *id = dump->req.attrs[TEPLANE_A_GROUP];
	struct te_group *group;

	if (id) {
		group = te_nl_get_group(&dump->req, id);
		return PTR_ERR_OR_ZERO(group) ?: te_nl_put_group(te, dump, group);
	}
	xa_for_each_start(&te->groups, dump->index, group, dump->index)
		if (te_nl_put_group(te, dump, group))
			return -EMSGSIZE;
	return 0;
}
