// SPDX-License-Identifier: GPL-2.0
#include "device.h"
#include "group.h"
#include "neighbour/gateway.h"
#include "nexthop/group.h"
#include "nexthop/rate.h"
#include "port.h"

/* For a request about the group itself. Returns NULL if there is none yet. */
struct te_group *te_txn_name_group(struct te_txn *txn, struct te_device *te, u32 id)
{
	struct te_group *group = xa_load(&te->groups, id);

	if (group && group->named_by == txn->id)
		return ERR_PTR(te_txn_refuse_repeat(txn));
	if (group)
		group->named_by = txn->id;
	return group;
}

static bool te_leaf_stays(const struct te_hop *hop)
{
	return hop->local || (hop->gateway && !te_txn_port_leaves(hop->gateway->port));
}

/* False if @group goes with the ports that the transaction deletes. */
static bool te_group_keeps_a_hop(const struct te_group *group)
{
	const struct te_hop *hop, *inner;

	te_hopset_for_each(hop, te_group_hopset(group)) {
		if (te_leaf_stays(hop) || (hop->group && hop->group->change))
			return true;
		if (!hop->group)
			continue;
		te_hopset_for_each(inner, te_group_hopset(hop->group))
			if (te_leaf_stays(inner))
				return true;
	}
	return false;
}

/* What an entry or a next hop must point at to use group @id. NULL if there will be none. */
struct te_group *te_txn_use_group(struct te_txn *txn, struct te_device *te, u32 id)
{
	struct te_group *group = xa_load(&te->groups, id);

	if (!group || !txn)
		return group;
	if (group->change && group->change->verb == TE_DEL)
		return NULL;
	if (group->change)
		return group->change->group.stand_in ?: group;
	if (group->named_by == txn->id || !te->change)
		return group;
	if (te_txn_find_flush(te, TE_OBJECT_GROUP, group->owner) || !te_group_keeps_a_hop(group))
		return NULL;
	return group;
}

/* If @ref is to a stand-in, returns the group that it stands in for. */
struct te_group *te_txn_stands_in_for(struct te_hopref ref)
{
	const struct te_group *group = te_hopref_group(ref);

	return group && group->change && group->change->group.stand_in == group ?
	       group->change->group.group : NULL;
}

static bool te_leaf_has_rate(const struct te_hop *hop)
{
	const struct te_port *port = te_hop_port(hop);

	return hop->rate || (port && (te_txn_port_settings(port).rate || port->speed));
}

static bool te_set_has_rate(const struct te_hopset *set)
{
	const struct te_hop *hop;

	te_hopset_for_each(hop, set)
		if (te_hop_is_member(hop) && !te_leaf_has_rate(hop))
			return false;
	return true;
}

/* True if te_hop_rate() will know @hop's rate once the transaction has been committed. */
bool te_txn_hop_has_rate(const struct te_hop *hop)
{
	return te_leaf_has_rate(hop) ||
	       (hop->group && te_set_has_rate(te_group_hopset(hop->group)));
}

/* How many next hops lead to @group, or -1 if one of them is going to stay. */
static int te_group_leaving_hops(const struct te_group *group)
{
	const struct te_hop *hop;
	int count = 0;

	list_for_each_entry(hop, &group->hops, user) {
		if (!hop->set->leaving)
			return -1;
		count++;
		cond_resched();
	}
	return count;
}

static int te_group_check_new_set(struct te_txn *txn, const struct te_group_change *change)
{
	const struct te_hopset *set = te_group_hopset(change->stand_in);
	struct te_hop itself = { .group = change->group };

	if (te_hopset_find(set, &itself) >= 0)
		return te_txn_refuse(txn, ELOOP, "A group cannot contain itself");
	if (te_hopset_nests(set) && te_group_leaving_hops(change->group) < 0)
		return te_txn_refuse(txn, ELOOP,
				     "Groups nest one level deep; this one is inside a group");
	if (!te_set_has_rate(set) && te_group_rate_is_used(change->group))
		return te_txn_refuse(txn, EBUSY,
				     "A group that contains this one needs its next hops' rates");
	return 0;
}

static int te_group_check_unused(struct te_txn *txn, const struct te_group *group)
{
	int hops = te_group_leaving_hops(group);

	if (hops >= 0 && group->users == group->leaving + hops)
		return 0;
	txn->busy_group = group->id;
	if (hops < 0)
		return te_txn_refuse(txn, EBUSY,
				     "Group is a next hop of another group or of an entry");
	return te_txn_refuse(txn, EBUSY, "Group is in use; delete its routes and labels first");
}

static int te_group_check(struct te_txn *txn, const struct te_change *change)
{
	const struct te_hopset *old = te_group_hopset(change->group.group);
	int err;

	if (change->verb == TE_DEL)
		return te_group_check_unused(txn, change->group.group) ?:
		       te_hopset_nests(old) ? TE_PHASE_OLD_OUTER_GROUPS : TE_PHASE_OLD_GROUPS;
	err = te_group_check_new_set(txn, &change->group);
	if (err)
		return err;
	/* The entries that the old set's packets were looked up in may be about to go. */
	if (te_hopset_looks_up(old) && !te_hopset_looks_up(te_group_hopset(change->group.stand_in)))
		return TE_PHASE_EARLY_GROUPS;
	return TE_PHASE_GROUPS;
}

static int te_group_run(struct te_txn *txn, struct te_change *change)
{
	struct te_group *group = change->group.group, *stand_in = change->group.stand_in;

	switch (txn->phase) {
	case TE_PHASE_CHECK:
		return te_group_check(txn, change);
	case TE_PHASE_JOIN:
		te_hopset_commit(te_group_hopset(group), NULL);
		return TE_PHASE_DONE;
	case TE_PHASE_EARLY_GROUPS:
	case TE_PHASE_GROUPS:
		te_group_replace(group, stand_in);
		return TE_PHASE_ADOPT;
	case TE_PHASE_ADOPT:
		if (list_empty(&stand_in->hops))
			return TE_PHASE_CLOSE;
		te_group_adopt(group, list_first_entry(&stand_in->hops, struct te_hop, user));
		return TE_PHASE_ADOPT;
	case TE_PHASE_OLD_OUTER_GROUPS:
	case TE_PHASE_OLD_GROUPS:
		te_group_del(change->te, group);
		return TE_PHASE_DONE;
	default:
		WARN_ON_ONCE(stand_in->users);
		kfree_rcu(stand_in, rcu);
		return TE_PHASE_DONE;
	}
}

/* A deleted group is announced as it goes. Nothing looks for a group's change after this. */
static void te_group_announce(const struct te_change *change)
{
	change->group.group->change = NULL;
	if (change->verb != TE_DEL)
		te_announce(change->te, TEPLANE_CMD_GROUP_NTF, .group = change->group.group);
}

static void te_group_undo(struct te_change *change)
{
	struct te_group *group = change->group.group;

	group->change = NULL;
	te_group_hopset(group)->leaving = false;
	if (change->verb == TE_ADD)
		te_group_remove(change->te, group);
	else if (change->verb == TE_REPLACE)
		te_group_free(change->group.stand_in);
}

static const struct te_change_ops te_group_change_ops = {
	.object		= TE_OBJECT_GROUP,
	.run		= te_group_run,
	.announce	= te_group_announce,
	.undo		= te_group_undo,
};

/* @old is NULL to add a group, and @new to delete one. */
static int te_txn_stage_group(struct te_txn *txn, struct te_device *te, struct te_group *old,
			      struct te_group *new)
{
	enum te_verb verb = !old ? TE_ADD : new ? TE_REPLACE : TE_DEL;
	struct te_change *change = te_txn_add(txn, &te_group_change_ops, te, verb);

	if (!change)
		return -ENOMEM;
	if (!old && te_group_insert(te, new)) {
		te_txn_retract(change);
		return -ENOMEM;
	}
	change->group = (struct te_group_change){ old ?: new, old ? new : NULL };
	if (new) {
		new->named_by = txn->id;
		new->change = change;
	}
	if (old) {
		old->change = change;
		te_group_hopset(old)->leaving = true;
	}
	te_txn_queue(txn, change, old ? TE_PHASE_CHECK : TE_PHASE_JOIN);
	return 0;
}

/* Adds or replaces a group that has been named. Consumes @set. */
int te_txn_set_group(struct te_txn *txn, struct te_device *te, u32 id, u8 owner,
		     struct te_hopset *set)
{
	struct te_group *old = xa_load(&te->groups, id), *new = NULL;
	int err;

	if (!te_hopset_prepare(set, old ? te_group_hopset(old) : NULL, TE_TAKE_COUNTERS, &te->pool))
		new = te_group_alloc(id, owner, set);
	if (!new) {
		te_hopset_put(set);
		return -ENOMEM;
	}
	err = te_txn_stage_group(txn, te, old, new);
	if (err)
		te_group_free(new);
	return err;
}

int te_txn_del_group(struct te_txn *txn, struct te_device *te, struct te_group *group)
{
	return te_txn_stage_group(txn, te, group, NULL);
}
