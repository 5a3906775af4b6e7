// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>
#include <linux/rhashtable.h>

#include "nexthop/load.h"
#include "sets.h"

/* A set's entry in mirror->sets. The entry has one reference to the set, and each info has
 * another.
 */
struct te_mirror_set {
	struct rhlist_head node;
	u32 hash;			/* of the paths that the set was made for */
	u32 id;
	struct te_hopset *set;
	struct rcu_head rcu;
};

static const struct rhashtable_params te_mirror_set_params = {
	.head_offset = offsetof(struct te_mirror_set, node),
	.key_offset = offsetof(struct te_mirror_set, hash),
	.key_len = sizeof(u32),
	.nelem_hint = 4,
	.automatic_shrinking = true,
};

int te_mirror_sets_init(struct te_mirror *mirror)
{
	mirror->seed = get_random_u32();
	return rhltable_init(&mirror->sets, &te_mirror_set_params);
}

void te_mirror_sets_destroy(struct te_mirror *mirror)
{
	WARN_ON_ONCE(atomic_read(&mirror->sets.ht.nelems));
	rhltable_destroy(&mirror->sets);
}

/* The configured algorithm, or the default if the route lacks the paths or rates for that. */
static enum teplane_algo te_mirror_algo(struct te_device *te, const struct te_fib_info *route)
{
	enum teplane_algo algo = te->mirror->algo;
	unsigned int i;

	if (route->count == 1 || (algo == TEPLANE_ALGO_LCM && route->count != 2))
		return TEPLANE_ALGO_HASH_THRESHOLD;
	for (i = 0; i < route->count && te_algos[algo]->sampled; i++) {
		const struct te_port *port = te_port_find(te, route->paths[i].ifindex);

		if (!port->rate && !port->speed)
			return TEPLANE_ALGO_HASH_THRESHOLD;
	}
	return algo;
}

static enum teplane_hash te_mirror_hash(struct te_device *te, const struct te_fib_info *route)
{
	return route->count == 1 ? TEPLANE_HASH_L4 : te->mirror->hash;
}

static bool te_mirror_is_same(struct te_device *te, const struct te_fib_info *route,
			      const struct te_hopset *set)
{
	const struct te_tuning *tuning = &te->mirror->tuning;
	unsigned int i;

	if (!set || set->count != route->count || set->members != route->count ||
	    set->algo_id != te_mirror_algo(te, route) || set->hash != te_mirror_hash(te, route) ||
	    (set->load && memcmp(&set->load->tuning, tuning, sizeof(*tuning))))
		return false;
	for (i = 0; i < route->count; i++) {
		const struct te_gateway *gateway = set->hops[i].gateway;

		if (set->hops[i].weight != route->paths[i].weight ||
		    !te_fib_path_is(&route->paths[i], gateway->port->dev->ifindex, &gateway->via))
			return false;
	}
	return true;
}

static int te_mirror_fill(struct te_device *te, struct te_hopset *set,
			  const struct te_fib_info *route)
{
	const struct te_fib_path *path;
	int err;

	for (path = route->paths; path < route->paths + route->count; path++) {
		struct te_hop like = { .weight = path->weight };

		like.gateway = te_gateway_get(te_port_find(te, path->ifindex), &path->via);
		if (IS_ERR(like.gateway))
			return PTR_ERR(like.gateway);
		err = te_hopset_add(set, &like, NULL);
		te_gateway_prune(like.gateway);
		if (err)
			return err;
	}
	return set->algo->sampled ? te_load_create(set, &te->mirror->tuning) : 0;
}

/* Several sets may have the same hash for a while: after a change of the algorithm, or after a set
 * has lost a next hop with its port.
 */
static struct te_hopset *te_mirror_set_lookup(struct te_device *te,
					      const struct te_fib_info *route, u32 hash)
{
	struct te_hopset *found = NULL;
	struct rhlist_head *list, *pos;
	struct te_mirror_set *shared;

	rcu_read_lock();
	list = rhltable_lookup(&te->mirror->sets, &hash, te_mirror_set_params);
	rhl_for_each_entry_rcu(shared, pos, list, node)
		if (te_mirror_is_same(te, route, shared->set))
			found = shared->set;
	rcu_read_unlock();
	return found;
}

static void te_mirror_set_free(struct te_mirror *mirror, struct te_hopset *set)
{
	rhltable_remove(&mirror->sets, &set->shared->node, te_mirror_set_params);
	kfree_rcu(set->shared, rcu);
	te_hopset_put(set);
}

/* The set is inserted in the table before te_hopset_commit(), which may take @old's counters and so
 * must follow the last step that can fail.
 */
static struct te_hopset *te_mirror_set_create(struct te_device *te,
					      const struct te_fib_info *route, u32 hash,
					      struct te_hopset *old, enum te_inherit inherit)
{
	struct te_mirror_set *shared = te_zalloc(sizeof(*shared));
	struct te_hopset *set;
	int err = -ENOMEM;

	set = te_hopset_alloc((struct te_hopset_room){ .hops = route->count },
			      te_mirror_algo(te, route), te_mirror_hash(te, route));
	if (shared && set) {
		*shared = (struct te_mirror_set){ .hash = hash, .set = set,
						  .id = ++te->mirror->last_set_id };
		err = rhltable_insert(&te->mirror->sets, &shared->node, te_mirror_set_params);
	}
	if (err) {
		kfree(shared);
		if (set)
			te_hopset_put(set);
		return ERR_PTR(err);
	}

	set->mirrored = true;
	set->shared = shared;
	err = te_mirror_fill(te, set, route) ?: te_hopset_prepare(set, old, inherit, &te->pool);
	if (err) {
		te_mirror_set_free(te->mirror, set);
		return ERR_PTR(err);
	}
	te_hopset_commit(set, old);
	return set;
}

/* Finds or makes the set for the paths of @route. A new set inherits the flows and counters of
 * @old, which may be NULL. If @old_goes, the caller is about to put its reference to that.
 */
struct te_hopset *te_mirror_set_get(struct te_device *te, const struct te_fib_info *route,
				    struct te_hopset *old, bool old_goes)
{
	bool takes = old && old_goes && old->refs == 2;
	struct te_hopset *set;
	u32 hash;

	if (te_mirror_is_same(te, route, old))
		return te_hopset_get(old);
	hash = jhash(route->paths, route->count * sizeof(*route->paths), te->mirror->seed);
	set = te_mirror_set_lookup(te, route, hash) ?:
	      te_mirror_set_create(te, route, hash, old,
				   takes ? TE_TAKE_COUNTERS : TE_COPY_COUNTERS);
	return IS_ERR(set) ? set : te_hopset_get(set);
}

/* @set may be NULL. */
void te_mirror_set_put(struct te_mirror *mirror, struct te_hopset *set)
{
	if (!set)
		return;
	te_hopset_put(set);
	if (set->refs == 1)
		te_mirror_set_free(mirror, set);
}

/* Tells a reader of the routes which of them have the same counters. */
u32 te_mirror_set_id(const struct te_hopset *set)
{
	return set->shared->id;
}
