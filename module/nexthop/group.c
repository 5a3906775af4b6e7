// SPDX-License-Identifier: GPL-2.0
#include "group.h"
#include "neighbour/gateway.h"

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

/* Returns a group that is in no table. It takes over @set, which has been prepared. */
struct te_group *te_group_alloc(u32 id, u8 owner, struct te_hopset *set)
{
	struct te_group *group = te_zalloc(sizeof(*group));

	if (!group)
		return NULL;
	group->id = id;
	group->owner = owner;
	INIT_LIST_HEAD(&group->hops);
	set->group = group;
	RCU_INIT_POINTER(group->fwd, set->fwd);
	return group;
}

void te_group_free(struct te_group *group)
{
	WARN_ON_ONCE(group->users);
	te_hopset_put(te_group_hopset(group));
	kfree_rcu(group, rcu);
}

int te_group_insert(struct te_device *te, struct te_group *group)
{
	int err = xa_insert(&te->groups, group->id, group, TE_GFP);

	te->group_count += !err;
	return err;
}

/* Frees @group, and announces nothing. */
void te_group_remove(struct te_device *te, struct te_group *group)
{
	xa_erase(&te->groups, group->id);
	te->group_count--;
	te_group_free(group);
}

/* Gives @group the set and the owner of @stand_in, which goes on pointing at that set. */
void te_group_replace(struct te_group *group, const struct te_group *stand_in)
{
	struct te_hopset *set = te_group_hopset(stand_in), *old = te_group_hopset(group);

	te_hopset_commit(set, old);
	set->group = group;
	group->owner = stand_in->owner;
	rcu_assign_pointer(group->fwd, set->fwd);
	if (old->alive != set->alive)
		te_group_refresh_outer(group);
	te_hopset_put(old);
}

/* Leads @hop from a stand-in to the @group that has taken its set. */
void te_group_adopt(struct te_group *group, struct te_hop *hop)
{
	hop->group->users--;
	group->users++;
	list_move(&hop->user, &group->hops);
	/* A packet that finds @group must find its new set. */
	smp_store_release(&hop->group, group);
	/* The set may have died or returned since, and only @group's next hops were told. */
	te_hopset_refresh(hop->set);
}

void te_group_del(struct te_device *te, struct te_group *group)
{
	te_announce(te, TEPLANE_CMD_GROUP_DEL_NTF, .group = group);
	te_group_remove(te, group);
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
			te_group_del(te, group);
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
				te_group_del(te, group);
			cond_resched();
		}
	}
}
