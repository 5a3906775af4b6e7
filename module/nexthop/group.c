// SPDX-License-Identifier: GPL-2.0
#include "group.h"
#include "neighbour/gateway.h"
#include "rate.h"

static bool te_group_is_empty(const struct te_group *group)
{
	return !te_group_hopset(group)->members;
}

static void te_group_refresh_outer(struct te_group *group)
{
	struct te_hop *hop;

	list_for_each_entry(hop, &group->hops, user) {
		te_hopset_refresh(hop->set);
		cond_resched();
	}
}

/* Consumes @set. */
static int te_group_install(struct te_device *te, struct te_group *group, struct te_hopset *set,
			    struct te_hopset *old)
{
	int err = te_hopset_finish(set, old, TE_TAKE_COUNTERS, &te->pool);

	if (err) {
		te_hopset_put(set);
		return err;
	}
	set->group = group;
	rcu_assign_pointer(group->fwd, set->fwd);
	if (old && old->alive != set->alive)
		te_group_refresh_outer(group);
	if (old)
		te_hopset_put(old);
	return 0;
}

static void te_group_free(struct te_group *group)
{
	WARN_ON_ONCE(group->users);
	te_hopset_put(te_group_hopset(group));
	kfree_rcu(group, rcu);
}

/* Consumes @set. */
struct te_group *te_group_add(struct te_device *te, u32 id, struct te_hopset *set)
{
	struct te_group *group = te_zalloc(sizeof(*group));
	int err;

	if (!group) {
		te_hopset_put(set);
		return ERR_PTR(-ENOMEM);
	}
	group->id = id;
	INIT_LIST_HEAD(&group->hops);
	err = te_group_install(te, group, set, NULL);
	if (err) {
		kfree(group);
		return ERR_PTR(err);
	}
	err = xa_insert(&te->groups, id, group, TE_GFP);
	if (err) {
		te_group_free(group);
		return ERR_PTR(err);
	}
	return group;
}

int te_group_check(struct te_group *group, const struct te_hopset *set,
		   struct netlink_ext_ack *extack)
{
	struct te_hop itself = { .group = group };

	if (te_hopset_find(set, &itself) >= 0) {
		NL_SET_ERR_MSG(extack, "A group cannot contain itself");
		return -ELOOP;
	}
	if (!list_empty(&group->hops) && te_hopset_nests(set)) {
		NL_SET_ERR_MSG(extack, "Groups nest one level deep; this one is inside a group");
		return -ELOOP;
	}
	if (!te_hopset_rate(set) && te_group_rate_is_used(group)) {
		NL_SET_ERR_MSG(extack, "A group that contains this one needs its next hops' rates");
		return -EBUSY;
	}
	return 0;
}

/* Consumes @set. */
int te_group_replace(struct te_device *te, struct te_group *group, struct te_hopset *set,
		     struct netlink_ext_ack *extack)
{
	int err = te_group_check(group, set, extack);

	if (!err)
		return te_group_install(te, group, set, te_group_hopset(group));
	te_hopset_put(set);
	return err;
}

static void te_group_erase(struct te_device *te, struct te_group *group)
{
	te_announce(te, TEPLANE_CMD_GROUP_DEL_NTF, .group = group);
	xa_erase(&te->groups, group->id);
	te_group_free(group);
}

int te_group_del(struct te_device *te, struct te_group *group, struct netlink_ext_ack *extack)
{
	if (!list_empty(&group->hops)) {
		NL_SET_ERR_MSG(extack, "Group is a next hop of another group or of an entry");
		return -EBUSY;
	}
	if (group->users) {
		NL_SET_ERR_MSG(extack, "Group is in use; delete its routes and labels first");
		return -EBUSY;
	}
	te_group_erase(te, group);
	return 0;
}

static void te_groups_refresh_gateway(struct te_gateway *gateway)
{
	struct te_hop *hop;

	list_for_each_entry(hop, &gateway->hops, user) {
		if (te_hopset_refresh(hop->set) && te_hopset_group(hop->set))
			te_group_refresh_outer(hop->set->group);
		cond_resched();
	}
}

/* Rebuilds the sets whose gateways have died or returned. All gateways are updated first, so that a
 * set which has lost several moves its flows only once.
 */
void te_groups_refresh(struct te_device *te)
{
	struct te_gateway *gateway;
	struct te_port *port;
	unsigned long ifindex;

	xa_for_each(&te->ports, ifindex, port) {
		list_for_each_entry(gateway, &port->gateways, node) {
			bool alive = te_gateway_usable(gateway);

			gateway->changed = alive != gateway->alive;
			gateway->alive = alive;
			if (gateway->changed)
				te_announce(te, TEPLANE_CMD_HOP_NTF, .gateway = gateway);
		}
	}
	xa_for_each(&te->ports, ifindex, port)
		list_for_each_entry(gateway, &port->gateways, node)
			if (gateway->changed)
				te_groups_refresh_gateway(gateway);
}

/* Removing the last next hop may free the gateway that contains @hops, so test the list before each
 * removal and not after it.
 */
static void te_hops_remove_all(struct list_head *hops)
{
	bool last = list_empty(hops);

	while (!last) {
		last = list_is_singular(hops);
		te_hop_remove(list_first_entry(hops, struct te_hop, user));
		cond_resched();
	}
}

/* Removes the next hops that use @port, which must be down. Then removes the next hops that lead to
 * groups which are now empty.
 */
void te_groups_forget_port(struct te_port *port)
{
	struct te_gateway *gateway, *next;
	struct te_group *group;
	unsigned long id;

	list_for_each_entry_safe(gateway, next, &port->gateways, node)
		te_hops_remove_all(&gateway->hops);
	xa_for_each(&port->te->groups, id, group)
		if (te_group_is_empty(group))
			te_hops_remove_all(&group->hops);
}

void te_groups_del_empty(struct te_device *te)
{
	struct te_group *group;
	unsigned long id;

	xa_for_each(&te->groups, id, group) {
		if (te_group_is_empty(group))
			te_group_erase(te, group);
		cond_resched();
	}
}

/* Deletes all groups, outer ones first. The device must have no routes or labels left. */
void te_groups_flush(struct te_device *te)
{
	struct te_group *group;
	unsigned long id;

	while (!xa_empty(&te->groups)) {
		xa_for_each(&te->groups, id, group) {
			if (list_empty(&group->hops))
				te_group_erase(te, group);
			cond_resched();
		}
	}
}
