/* SPDX-License-Identifier: GPL-2.0 */
/* An algorithm picks among the active next hops of a set. To add one, write
 * its file and give it a row in hopset.c.
 */
#ifndef _TE_NEXTHOP_ALGO_H
#define _TE_NEXTHOP_ALGO_H

#include "hop.h"
#include "sample.h"

/* What a packet will take of a link, once it is segmented. */
struct te_wire_size {
	u32 bytes;
	u32 gso_headers;	/* of @bytes: an estimate of the headers that segmentation adds */
};

struct te_algo {
	/* Returns an index into the set. Runs under RCU, with bottom halves off. */
	unsigned int (*pick)(const struct te_hopset *set, u32 hash, struct te_wire_size size);
	/* Needed if pick() changes any state. Returns what pick() would, and changes nothing. */
	unsigned int (*peek)(const struct te_hopset *set, u32 hash, struct te_wire_size size);
	/* Set if pick() ignores the hash, which then is not computed. */
	bool per_packet;

	/* Optional. Sets set->state; @old is the set being replaced, if of this algorithm. */
	int (*create)(struct te_hopset *set, const struct te_hopset *old);
	/* Needed with create(). Runs in an RCU callback. */
	void (*destroy)(void *state);
	/* Optional. Called when the active next hops have changed, if there is at least one. */
	void (*rebuild)(struct te_hopset *set);

	/* An algorithm that picks by load needs these two, and its sets get a struct te_load.
	 * sampled() runs after each sample, under the load's lock. inherit() runs after create(),
	 * under the lock of @old's load.
	 */
	void (*sampled)(const struct te_hopset *set, struct te_sample sample);
	void (*inherit)(struct te_hopset *set, const struct te_hopset *old);
};

extern const struct te_algo te_modulo_algo;
extern const struct te_algo te_hrw_algo;
extern const struct te_algo te_resilient_algo;
extern const struct te_algo te_round_robin_algo;
extern const struct te_algo te_random_algo;
extern const struct te_algo te_replicate_algo;
extern const struct te_algo te_adaptive_algo;
extern const struct te_algo te_lcm_algo;
extern const struct te_algo te_spill_algo;

/* Hash-threshold (RFC 2992): each next hop has one region of the hash space. It is the default, so
 * select.c calls it directly.
 */
static inline unsigned int te_threshold_of(const struct te_hopset *set, u32 hash)
{
	u32 total = READ_ONCE(set->total);

	return te_hopset_at(set, reciprocal_scale(hash, total), total);
}

#endif
