// SPDX-License-Identifier: GPL-2.0
/* What routes and labels point at. */
#include "attr.h"
#include "fibsync/sets.h"
#include "transaction/device.h"
#include "transaction/group.h"

static int te_nl_get_own_hops(const struct te_nl_request *req, enum te_input input,
			      struct te_hopref old, struct te_hopref *hops)
{
	struct te_hopset *set = te_nl_get_hopset(req, input);
	int err;

	if (IS_ERR(set))
		return PTR_ERR(set);
	err = te_hopset_prepare(set, te_hopref_set(old), TE_TAKE_COUNTERS, &req->te->pool);
	if (err)
		te_hopset_put(set);
	else
		*hops = te_hopref_to_set(set);
	return err;
}

static int te_nl_get_group_hops(const struct te_nl_request *req, struct te_hopref *hops)
{
	struct te_group *group = te_nl_get_group(req, req->attrs[TEPLANE_A_GROUP]);

	if (!IS_ERR(group))
		*hops = te_hopref_to_group(group);
	return PTR_ERR_OR_ZERO(group);
}

static enum teplane_action te_nl_get_action(const struct te_nl_request *req)
{
	return te_nl_get_u32(req->attrs[TEPLANE_A_ACTION], TEPLANE_ACTION_FORWARD);
}

static bool te_nl_has_hops(const struct te_nl_request *req)
{
	return req->attrs[TEPLANE_A_HOP] || req->attrs[TEPLANE_A_ALGO] ||
	       req->attrs[TEPLANE_A_HASH] || te_nl_has_tuning(req);
}

/* @old is what the entry points at now, if the entry exists. The new set is prepared to take over
 * the counters of the next hops that it shares with @old.
 */
int te_nl_get_target(const struct te_nl_request *req, enum te_input input, struct te_hopref old,
		     struct te_target *target)
{
	bool hops = te_nl_has_hops(req), group = req->attrs[TEPLANE_A_GROUP];
	enum teplane_action action = te_nl_get_action(req);
	bool other = action != TEPLANE_ACTION_FORWARD;

	*target = (struct te_target){ .action = action, .owner = te_nl_get_owner(req) };
	if (hops + group + other != 1)
		return te_nl_refuse(req->extack, NULL, EINVAL,
				    "An entry has one target: a group, next hops, blackhole, notify or stack");
	if (input == TE_INPUT_LABELLED && action == TEPLANE_ACTION_STACK)
		return te_nl_refuse(req->extack, req->attrs[TEPLANE_A_ACTION], EINVAL,
				    "Only a route can lead to the stack; a label can pop, or notify");
	if (hops)
		return te_nl_get_own_hops(req, input, old, &target->hops);
	return group ? te_nl_get_group_hops(req, &target->hops) : 0;
}

/* True if the request is sound, and would give its entry the target that it has. */
bool te_nl_target_is(const struct te_nl_request *req, struct te_target old)
{
	const struct nlattr *id = req->attrs[TEPLANE_A_GROUP];
	const struct te_group *group = te_hopref_group(old.hops);
	const struct te_hopset *set = te_hopref_set(old.hops);

	if (te_nl_get_action(req) != old.action || te_nl_get_owner(req) != old.owner ||
	    te_nl_get_u32(id, 0) != (group ? group->id : 0))
		return false;
	if (set)
		return te_nl_hopset_is(req, set);
	return !te_nl_has_hops(req) && (!group || te_txn_use_group(req->txn, req->te, group->id));
}

/* Checks TEPLANE_A_IF_OWNER, for a request that would replace or delete an @object of @owner's. */
int te_nl_check_owner(const struct te_nl_request *req, enum te_object object, u8 owner)
{
	const struct nlattr *attr = req->attrs[TEPLANE_A_IF_OWNER];

	if (!attr || nla_get_u32(attr) == owner || te_txn_find_flush(req->te, object, owner))
		return 0;
	req->txn->other_owner = owner;
	return te_nl_refuse(req->extack, attr, EEXIST, "The entry has another owner");
}

bool te_nl_put_owner(struct sk_buff *msg, u16 owner)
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
	       (target.reason && nla_put_u32(msg, TEPLANE_A_UNMIRRORED, target.reason)) ||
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
