// SPDX-License-Identifier: GPL-2.0
/* What selection does when the next hop that was picked is a group, or is dead. */
#include <linux/jhash.h>
#include <linux/random.h>

#include "select.h"
#include "upkeep.h"

/* For a next hop that is not a group. */
static enum te_fitness te_leaf_fitness(const struct te_hop *hop)
{
	const struct te_gateway *gateway = READ_ONCE(hop->gateway);

	if (hop->local)
		return TE_FIT;
	if (!gateway || !te_port_usable(gateway->port))
		return TE_UNFIT;
	return te_gateway_usable(gateway) ? TE_FIT : TE_FIT_UNANSWERED;
}

enum te_fitness te_hop_fitness(const struct te_hop *hop)
{
	enum te_fitness fitness = te_leaf_fitness(hop);
	const struct te_group *group = READ_ONCE(hop->group);

	if (group) {
		const struct te_hopset *set = rcu_dereference(group->set);
		const struct te_hop *inner;

		te_hopset_for_each(inner, set) {
			fitness = max(fitness, te_leaf_fitness(inner));
			if (fitness == TE_FIT)
				break;
		}
	}
	return fitness == TE_FIT && hop->backup ? TE_FIT_BACKUP : fitness;
}

/* Chooses by weight among the fittest, with no help from the precomputed choices. */
static const struct te_hop *te_hopset_improvise(const struct te_hopset *set, u32 hash)
{
	enum te_fitness best = TE_FIT_UNANSWERED;
	const struct te_hop *hop, *choice = NULL;
	u32 weights = 0;

	if (set->algo->per_packet)
		hash = get_random_u32();
	te_hopset_for_each(hop, set) {
		enum te_fitness fitness = te_hop_fitness(hop);

		if (fitness < best)
			continue;
		weights = (fitness == best ? weights : 0) + hop->weight;
		best = fitness;
		/* Reservoir sampling: one pass, so a change under it does no harm. */
		if (reciprocal_scale(jhash_2words(hash, hop->identity, 0), weights) < hop->weight)
			choice = hop;
	}
	return choice;
}

const struct te_hop *te_hopset_reconsider(struct te_device *te, const struct te_hopset *set,
					  const struct te_hop *picked, u32 hash)
{
	if (picked->fork || te_hop_fitness(picked) >= TE_FIT_BACKUP)
		return picked;
	/* If it is active, it has only just died and the choices are out of date. */
	if (READ_ONCE(picked->active))
		te_upkeep_request(te);
	return te_hopset_improvise(set, hash);
}

/* The salt keeps the choice apart from the outer group's, which used the same hash. */
const struct te_hop *te_group_select_nested(const struct te_hop *outer, struct te_packet pkt)
{
	const struct te_group *group = READ_ONCE(outer->group);
	const struct te_hopset *set;
	u32 hash = 0;

	if (!group)
		return NULL;
	set = rcu_dereference(group->set);
	if (set->needs_hash)
		hash = te_flow_hash(&pkt, set->hash);
	hash = jhash_1word(hash, group->id);
	return te_hopset_reconsider(pkt.te, set, te_hopset_pick(set, hash, &pkt), hash);
}
