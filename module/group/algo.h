/* SPDX-License-Identifier: GPL-2.0 */
/* An algorithm picks among the active next hops of a set. To add one, write
 * its file and give it a row in hopset.c.
 */
#ifndef _TE_GROUP_ALGO_H
#define _TE_GROUP_ALGO_H

#include "sample.h"

struct te_algo {
	/* Returns an index into the set. Runs under RCU, with bottom halves off. */
	unsigned int (*pick)(const struct te_hopset *set, u32 hash, const struct sk_buff *skb);
	/* Needed if pick() changes anything: what it would return now. */
	unsigned int (*peek)(const struct te_hopset *set, u32 hash, const struct sk_buff *skb);
	/* Set if pick() ignores the hash, which then is not computed. */
	bool per_packet;

	/* Optional. Sets set->state; @old is the set being replaced, if of this algorithm. */
	int (*create)(struct te_hopset *set, const struct te_hopset *old);
	/* Needed with create(). Runs in an RCU callback. */
	void (*destroy)(void *state);
	/* Optional. The active next hops have changed, and there is at least one. */
	void (*rebuild)(struct te_hopset *set);

	/* An algorithm that picks by load has both, and its sets have a load. See load.h.
	 * The first follows each sample, under the load's lock. The second follows create(),
	 * under the lock of @old.
	 */
	void (*sampled)(const struct te_hopset *set, struct te_sample sample);
	void (*inherit)(struct te_hopset *set, const struct te_hopset *old);
};

extern const struct te_algo *const te_algos[__TEPLANE_ALGO_COUNT];
extern const struct te_algo te_threshold_algo;
extern const struct te_algo te_modulo_algo;
extern const struct te_algo te_hrw_algo;
extern const struct te_algo te_resilient_algo;
extern const struct te_algo te_round_robin_algo;
extern const struct te_algo te_random_algo;
extern const struct te_algo te_replicate_algo;
extern const struct te_algo te_adaptive_algo;
extern const struct te_algo te_lcm_algo;
extern const struct te_algo te_spill_algo;

/* The default algorithm is inlined in the packet path. */
static __always_inline unsigned int te_threshold_of(const struct te_hopset *set, u32 hash)
{
	u32 total = READ_ONCE(set->total);

	return te_hopset_at(set, reciprocal_scale(hash, total), total);
}

#endif
