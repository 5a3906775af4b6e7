// SPDX-License-Identifier: GPL-2.0
#include <linux/gcd.h>
#include <linux/jhash.h>

#include "algo.h"
#include "hopset.h"
#include "load.h"
#include "neighbour/gateway.h"

static const struct te_algo te_threshold_algo;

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

#define TE_FWD_STRIDE(count) \
	ALIGN(offsetof(struct te_fwd_hop, ops) + (count) * sizeof(union te_fwd_op), \
	      __alignof__(struct te_fwd_hop))
#define TE_FWD_SIZE(hops, ops) (sizeof(struct te_fwd_set) + (hops) * TE_FWD_STRIDE(ops))

/* kmalloc() aligns these sizes to a cache line. */
static_assert(TE_FWD_SIZE(1, 4) <= 64 && TE_FWD_SIZE(4, 1) <= 128);
static_assert(TE_FWD_STRIDE(TEPLANE_MAX_OPS) <= U8_MAX && TEPLANE_MAX_HOPS - 1 <= U8_MAX);

/* Returns an empty set with one reference, to which the caller adds room.hops next hops. One
 * allocation holds the next hops, then their operations, then set->ends. A set with one next hop
 * needs no array of ends, and points set->ends at set->total.
 */
struct te_hopset *te_hopset_alloc(struct te_hopset_room room, enum teplane_algo algo,
				  enum teplane_hash hash)
{
	size_t op_size = room.ops * sizeof(struct te_op) +
			 room.tunnels * sizeof(struct te_tunnel_user);
	unsigned int ends = room.hops > 1 ? room.hops : 0;
	struct te_hopset *set;

	set = te_zalloc(struct_size(set, hops, room.hops) + op_size + ends * sizeof(*set->ends));
	if (!set)
		return NULL;
	set->hops[0].ops = (struct te_op *)(set->hops + room.hops);
	set->ends = ends ? (void *)set->hops[0].ops + op_size : &set->total;
	set->algo = te_algos[algo];
	set->algo_id = algo;
	set->hash = hash;
	set->total = 1;
	set->refs = 1;
	return set;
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
	INIT_LIST_HEAD(&hop->user);
	if (gateway) {
		hop->identity = gateway->identity;
		list_add(&hop->user, &gateway->hops);
	} else if (group) {
		hop->identity = jhash_1word(group->id, 0);
		list_add(&hop->user, &group->hops);
		group->users++;
	}
	hop->identity = te_ops_hash(ops, hop->op_count, hop->identity);
	set->count++;
	set->members++;
	return 0;
}

static enum te_fwd_mode te_hopset_fwd_mode(const struct te_hopset *set)
{
	if (set->count == 1 && !set->load)
		return TE_FWD_SINGLE;
	if (set->algo_id == TEPLANE_ALGO_HASH_THRESHOLD && set->total == set->even_total)
		return TE_FWD_EVEN;
	return te_hopset_replicates(set) ? TE_FWD_REPLICATE : TE_FWD_ALGO;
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
	WRITE_ONCE(set->fwd->mode, te_hopset_fwd_mode(set));
	if (set->algo->rebuild)
		set->algo->rebuild(set);
}

/* Works out which next hops are active. Returns true if the set as a whole died or returned. */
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
	/* While all are dead, keep the last choices: the same next hops may return. */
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

/* Makes the forwarding copy. te_hop_set_counter() fills in its counters. */
static int te_hopset_compile(struct te_hopset *set)
{
	const struct te_hop *hop;
	struct te_fwd_set *fwd;
	unsigned int i;
	u8 ops = 0;

	te_hopset_for_each(hop, set)
		ops = max(ops, hop->op_count);
	fwd = te_zalloc_part(TE_FWD_SIZE(set->count, ops));
	if (!fwd)
		return -ENOMEM;
	set->fwd = fwd;
	fwd->config = set;
	fwd->count = set->count;
	fwd->hash = set->hash;
	fwd->stride = TE_FWD_STRIDE(ops);
	fwd->mode = te_hopset_fwd_mode(set);
	/* Loads are sampled by pick(), so a measured set calls that even for a lone next hop. */
	fwd->needs_hash = set->count > 1 ? !set->algo->per_packet : !!set->load;

	te_hopset_for_each(hop, set) {
		struct te_fwd_hop *to = te_hop_fwd(hop);

		to->gateway = hop->gateway;
		to->index = hop - set->hops;
		to->local = hop->local;
		to->op_count = hop->op_count;
		for (i = 0; i < hop->op_count; i++) {
			to->ops[i].word = hop->ops[i].label;
			to->ops[i].kind = hop->ops[i].kind;
		}
	}
	return 0;
}

/* Gives @hop a counter. One that is taken over from @old stays owned by @old for now;
 * te_hopset_commit() moves the ownership once nothing can fail.
 */
static int te_hop_set_counter(struct te_hop *hop, const struct te_hopset *old,
			      enum te_inherit inherit, struct te_pool *pool)
{
	int index = te_hopset_find(old, hop);
	struct te_fwd_hop *fwd = te_hop_fwd(hop);

	if (index >= 0 && inherit == TE_TAKE_COUNTERS) {
		fwd->traffic = te_hop_traffic(&old->hops[index]);
		return 0;
	}
	fwd->traffic = te_pool_take(pool, &hop->block);
	if (!fwd->traffic)
		return -ENOMEM;
	if (index >= 0)
		te_traffic_copy(fwd->traffic, te_hop_traffic(&old->hops[index]));
	return 0;
}

/* Makes @set ready for packets. The next hops that @old has too inherit their counters, flows and
 * loads from it. @old may be NULL. It is not changed, and must stay until @set has been committed
 * or put.
 */
int te_hopset_prepare(struct te_hopset *set, const struct te_hopset *old, enum te_inherit inherit,
		      struct te_pool *pool)
{
	const struct te_hopset *alike = old && old->algo == set->algo ? old : NULL;
	struct te_hop *hop;
	int err;

	set->even_total = set->count;
	te_hopset_for_each(hop, set)
		if (hop->weight != set->hops[0].weight)
			set->even_total = 0;
	err = te_hopset_compile(set);
	te_hopset_for_each(hop, set)
		err = err ?: te_hop_set_counter(hop, old, inherit, pool);
	if (!err && set->algo->create)
		err = set->algo->create(set, alike);
	if (err)
		return err;
	if (set->load)
		te_hopset_start_load(set, alike);
	te_hopset_refresh(set);
	return 0;
}

/* Lets @set take the place of the @old that it was prepared with. */
void te_hopset_commit(struct te_hopset *set, struct te_hopset *old)
{
	struct te_hop *hop;

	te_hopset_for_each(hop, set) {
		if (!hop->block)
			swap(hop->block, old->hops[te_hopset_find(old, hop)].block);
		te_ops_publish(hop->ops, hop->op_count, hop);
	}
}

void te_hopset_reset_counters(const struct te_hopset *set)
{
	const struct te_hop *hop;

	te_hopset_for_each(hop, set) {
		if (set->load)
			te_load_reset_counter(hop);
		else
			te_traffic_reset(te_hop_traffic(hop));
	}
}

/* Drops @hop's references. The caller has made sure that no new packet can follow them. */
static void te_hop_unlink(struct te_hop *hop, struct te_gateway *gateway, struct te_group *group)
{
	list_del(&hop->user);
	te_ops_withdraw(hop->ops, hop->op_count);
	te_ops_release(hop->ops, hop->op_count);
	if (gateway)
		te_gateway_prune(gateway);
	if (group)
		group->users--;
}

/* Takes a dead next hop out of a prepared set. Its slot stays, so the others keep their indexes. */
void te_hop_remove(struct te_hop *hop)
{
	struct te_gateway *gateway = hop->gateway;
	struct te_group *group = hop->group;

	WRITE_ONCE(te_hop_fwd(hop)->gateway, NULL);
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
			te_pool_return(hop->block, te_hop_traffic(hop));
	kvfree(set->fwd);
	kvfree(set);
}

/* @set need not be prepared. Before the last reference is put, the caller must have unpublished the
 * set, so that no new packet finds it.
 */
void te_hopset_put(struct te_hopset *set)
{
	struct te_hop *hop;

	ASSERT_RTNL();
	if (--set->refs)
		return;
	te_hopset_for_each(hop, set)
		if (te_hop_is_member(hop))
			te_hop_unlink(hop, hop->gateway, hop->group);
	call_rcu(&set->rcu, te_hopset_free);
}
