// SPDX-License-Identifier: GPL-2.0
#include <linux/gcd.h>
#include <linux/jhash.h>
#include <linux/rtnetlink.h>

#include "algo.h"
#include "group.h"
#include "load.h"
#include "neighbour/gateway.h"

const struct te_algo *const te_algos[__TEPLANE_ALGO_COUNT] = {
	[TEPLANE_ALGO_HASH_THRESHOLD]	= &te_threshold_algo,
	[TEPLANE_ALGO_MODULO]		= &te_modulo_algo,
	[TEPLANE_ALGO_HRW]		= &te_hrw_algo,
	[TEPLANE_ALGO_RESILIENT]	= &te_resilient_algo,
	[TEPLANE_ALGO_ROUND_ROBIN]	= &te_round_robin_algo,
	[TEPLANE_ALGO_RANDOM]		= &te_random_algo,
	[TEPLANE_ALGO_REPLICATE]	= &te_replicate_algo,
	[TEPLANE_ALGO_ADAPTIVE]		= &te_adaptive_algo,
	[TEPLANE_ALGO_LCM]		= &te_lcm_algo,
	[TEPLANE_ALGO_SPILL]		= &te_spill_algo,
};

/* The usual sets of a label. These sizes are the slab allocator's, whose next are far larger. */
#define TE_SET_SIZE(hops, ops) \
	(sizeof(struct te_hopset) + (hops) * sizeof(struct te_hop) + (ops) * sizeof(struct te_op))
static_assert(TE_SET_SIZE(1, 2) <= 192 && TE_SET_SIZE(4, 4) + 4 * sizeof(u32) <= 512);

/* After the next hops, all of which the caller adds, come any fork, their operations and the
 * ends. A lone end is the total.
 */
struct te_hopset *te_hopset_alloc(struct te_hopset_room room, enum teplane_algo algo,
				  enum teplane_hash hash)
{
	size_t op_size = room.ops * sizeof(struct te_op) +
			 room.tunnels * sizeof(struct te_tunnel_user);
	bool fork = algo == TEPLANE_ALGO_REPLICATE;
	unsigned int ends = room.hops > 1 ? room.hops : 0;
	struct te_hopset *set;

	set = kvzalloc(struct_size(set, hops, room.hops + fork) + op_size +
		       ends * sizeof(*set->ends), TE_GFP);
	if (!set)
		return NULL;
	if (fork)
		set->hops[room.hops] = (struct te_hop){ .fork = true, .set = set };
	set->hops[0].ops = (struct te_op *)(set->hops + room.hops + fork);
	set->ends = ends ? (void *)set->hops[0].ops + op_size : &set->total;
	set->algo = te_algos[algo];
	set->algo_id = algo;
	set->hash = hash;
	set->total = 1;
	return set;
}

bool te_hop_is_same(const struct te_hop *a, const struct te_hop *b)
{
	return a->gateway == b->gateway && a->group == b->group && a->local == b->local &&
	       a->op_count == b->op_count && te_ops_equal(a->ops, b->ops, a->op_count);
}

/* The index of the same next hop as @like, or -1. */
int te_hopset_find(const struct te_hopset *set, const struct te_hop *like)
{
	const struct te_hop *hop;

	if (!set || !te_hop_is_member(like))
		return -1;
	te_hopset_for_each(hop, set)
		if (te_hop_is_same(hop, like))
			return hop - set->hops;
	return -1;
}

/* For each next hop of @old, its index in @set or TE_NO_HOP. */
void te_hopset_find_successors(const struct te_hopset *set, const struct te_hopset *old,
			       u16 *successors)
{
	const struct te_hop *hop;

	te_hopset_for_each(hop, old) {
		int index = te_hopset_find(set, hop);

		*successors++ = index < 0 ? TE_NO_HOP : index;
	}
}

bool te_hopset_nests(const struct te_hopset *set)
{
	const struct te_hop *hop;

	te_hopset_for_each(hop, set)
		if (hop->group)
			return true;
	return false;
}

/* Adds a copy of @like, with references of its own. */
int te_hopset_add(struct te_hopset *set, const struct te_hop *like, struct netlink_ext_ack *extack)
{
	struct te_hop *hop = &set->hops[set->count];
	struct te_op *ops = set->count ? te_ops_end(hop[-1].ops, hop[-1].op_count) : hop->ops;
	struct te_gateway *gateway = like->gateway;
	struct te_group *group = like->group;

	if (te_hopset_find(set, like) >= 0) {
		NL_SET_ERR_MSG(extack, "Next hop is listed twice; give it a weight instead");
		return -EINVAL;
	}
	if (group && te_hopset_nests(te_group_hopset(group))) {
		NL_SET_ERR_MSG(extack, "Groups nest one level deep; this one contains a group");
		return -ELOOP;
	}

	*hop = *like;
	hop->set = set;
	hop->ops = ops;
	te_ops_copy(ops, like->ops, hop->op_count);
	hop->only_op = hop->op_count == 1 ? ops->kind : TEPLANE_OP_UNSPEC;
	hop->only_label = hop->op_count == 1 ? ops->label : 0;
	INIT_LIST_HEAD(&hop->user);
	if (gateway) {
		hop->identity = gateway->identity;
		list_add(&hop->user, &gateway->hops);
	} else if (group) {
		hop->identity = jhash_1word(group->id, 0);
		list_add(&hop->user, &group->hops);
		te_group_hold(group);
	}
	hop->identity = te_ops_hash(ops, hop->op_count, hop->identity);
	set->count++;
	set->members++;
	return 0;
}

/* As of the last upkeep. The packet path looks for itself. */
bool te_hop_is_alive(const struct te_hop *hop)
{
	if (hop->gateway)
		return hop->gateway->alive;
	return hop->group ? te_group_hopset(hop->group)->alive : hop->local;
}

static void te_hopset_rebuild(struct te_hopset *set)
{
	unsigned long unit = 0;
	struct te_hop *hop;
	u32 sum = 0;

	te_hopset_for_each(hop, set)
		if (hop->active)
			unit = gcd(unit, hop->weight);
	te_hopset_for_each(hop, set) {
		if (hop->active)
			sum += hop->weight / unit;
		WRITE_ONCE(set->ends[hop - set->hops], sum);
	}
	WRITE_ONCE(set->total, sum);
	if (set->algo->rebuild)
		set->algo->rebuild(set);
}

/* Follows the next hops' lives. Returns true if the set as a whole died or returned. */
bool te_hopset_refresh(struct te_hopset *set)
{
	bool was_alive = set->alive, alive = false, need_backups = true, changed = false;
	struct te_hop *hop;

	ASSERT_RTNL();
	te_hopset_for_each(hop, set)
		if (!hop->backup && te_hop_is_alive(hop))
			need_backups = false;

	te_hopset_for_each(hop, set) {
		bool active = hop->backup == need_backups && te_hop_is_alive(hop);

		changed |= active != hop->active;
		alive |= active;
		WRITE_ONCE(hop->active, active);
	}
	WRITE_ONCE(set->alive, alive);
	/* With all dead the last choices stay, and may be right again later. */
	if (changed && alive)
		te_hopset_rebuild(set);
	return alive != was_alive;
}

static void te_hopset_start_load(struct te_hopset *set, const struct te_hopset *old)
{
	if (!old) {
		te_load_start(set, NULL);
		return;
	}
	spin_lock_bh(&old->load->lock);
	te_load_start(set, old);
	set->algo->inherit(set, old);
	spin_unlock_bh(&old->load->lock);
}

/* Makes @set ready for packets. Next hops that @old has too inherit from it. */
int te_hopset_finish(struct te_hopset *set, struct te_hopset *old, struct te_pool *pool)
{
	const struct te_hopset *alike = old && old->algo == set->algo ? old : NULL;
	struct te_hop *hop;
	int err;

	/* A lone next hop is taken with no pick, unless it needs a hash. Picks measure the load. */
	set->needs_hash = set->count > 1 ? !set->algo->per_packet : !!set->load;
	set->even_total = set->count;
	te_hopset_for_each(hop, set) {
		int index = te_hopset_find(old, hop);

		if (hop->weight != set->hops[0].weight)
			set->even_total = 0;
		hop->traffic = index < 0 ? te_pool_take(pool, &hop->block) :
					   old->hops[index].traffic;
		if (!hop->traffic)
			return -ENOMEM;
	}
	if (set->algo->create) {
		err = set->algo->create(set, alike);
		if (err)
			return err;
	}
	if (set->load)
		te_hopset_start_load(set, alike);

	/* Nothing fails from here on, so @old may be changed. */
	te_hopset_for_each(hop, set) {
		if (!hop->block)
			swap(hop->block, old->hops[te_hopset_find(old, hop)].block);
		te_ops_publish(hop->ops, hop->op_count, hop);
	}
	te_hopset_refresh(set);
	return 0;
}

/* For a next hop by which no new reader can get to @gateway or @group. */
static void te_hop_unlink(struct te_hop *hop, struct te_gateway *gateway, struct te_group *group)
{
	list_del(&hop->user);
	te_ops_withdraw(hop->ops, hop->op_count);
	te_ops_release(hop->ops, hop->op_count);
	if (gateway)
		te_gateway_prune(gateway);
	te_group_put(group);
}

/* Takes a dead next hop out of an installed set. Its place stays, empty. */
void te_hop_remove(struct te_hop *hop)
{
	struct te_gateway *gateway = hop->gateway;
	struct te_group *group = hop->group;

	WRITE_ONCE(hop->gateway, NULL);
	WRITE_ONCE(hop->group, NULL);
	hop->set->members--;
	te_hop_unlink(hop, gateway, group);
}

static void te_hopset_free(struct rcu_head *rcu)
{
	struct te_hopset *set = container_of(rcu, struct te_hopset, rcu);
	struct te_hop *hop;

	if (set->state)
		set->algo->destroy(set->state);
	te_load_destroy(set);
	te_hopset_for_each(hop, set)
		if (hop->block)
			te_pool_return(hop->block, hop->traffic);
	kvfree(set);
}

/* For a set in any state that new readers can no longer find. */
void te_hopset_release(struct te_hopset *set)
{
	struct te_hop *hop;

	ASSERT_RTNL();
	te_hopset_for_each(hop, set)
		if (te_hop_is_member(hop))
			te_hop_unlink(hop, hop->gateway, hop->group);
	call_rcu(&set->rcu, te_hopset_free);
}
