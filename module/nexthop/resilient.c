// SPDX-License-Identifier: GPL-2.0
/* Resilient hashing. The top bits of the hash choose a bucket, and the bucket names a next hop. A
 * bucket is reassigned only when its next hop holds more than its quota, and that next hop gives up
 * the buckets that have been idle longest.
 */
#include <linux/jiffies.h>
#include <linux/log2.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "algo.h"

#define TE_MIN_BUCKETS		1024
#define TE_MAX_BUCKETS		65536
#define TE_BUCKETS_OF_LIGHTEST	64	/* so the lightest's share is right to 1 part in 64 */
#define TE_TICKS_PER_SECOND	4

struct te_bucket {
	u16 hop;
	u16 used;	/* in ticks; at worst a wrap makes an idle bucket look busy */
};

struct te_holding {
	u32 held;
	u32 quota;
	u32 lacked;	/* how far @held was below @quota when the rebuild began */
};

struct te_resilient {
	struct te_holding *holdings;	/* one for each next hop, for rebuilding */
	u32 size;
	struct te_bucket buckets[];
};

static u16 te_resilient_now(void)
{
	return jiffies / (HZ / TE_TICKS_PER_SECOND);
}

static struct te_bucket *te_resilient_bucket(const struct te_hopset *set, u32 hash)
{
	struct te_resilient *table = set->state;

	return &table->buckets[reciprocal_scale(hash, table->size)];
}

static unsigned int te_resilient_holder(const struct te_bucket *bucket)
{
	u16 hop = READ_ONCE(bucket->hop);

	return hop == TE_NO_HOP ? 0 : hop;
}

static unsigned int te_resilient_peek(const struct te_hopset *set, u32 hash,
				      struct te_wire_size size)
{
	return te_resilient_holder(te_resilient_bucket(set, hash));
}

static unsigned int te_resilient_pick(const struct te_hopset *set, u32 hash,
				      struct te_wire_size size)
{
	struct te_bucket *bucket = te_resilient_bucket(set, hash);
	u16 now = te_resilient_now();

	/* CPUs share this cache line, so write it once a tick and not once a packet. */
	if (READ_ONCE(bucket->used) != now)
		WRITE_ONCE(bucket->used, now);
	return te_resilient_holder(bucket);
}

/* Sets the quotas. Every active next hop gets one bucket, and the rest go by weight. The buckets
 * that rounding leaves over go first to next hops that already hold more than their quota, so that
 * those buckets need not move.
 */
static void te_resilient_allot(const struct te_hopset *set, struct te_resilient *table)
{
	u32 active = 0, weights = 0, left = table->size;
	struct te_holding *holdings = table->holdings;
	unsigned int i, pass;

	memset(holdings, 0, set->count * sizeof(*holdings));
	for (i = 0; i < table->size; i++)
		if (table->buckets[i].hop != TE_NO_HOP)
			holdings[table->buckets[i].hop].held++;
	for (i = 0; i < set->count; i++) {
		active += set->hops[i].active;
		weights += set->hops[i].active ? set->hops[i].weight : 0;
	}
	for (i = 0; i < set->count; i++) {
		u32 weight = set->hops[i].weight;

		if (set->hops[i].active)
			holdings[i].quota = 1 + (table->size - active) * weight / weights;
		left -= holdings[i].quota;
	}
	for (pass = 0; pass < 2; pass++) {
		for (i = 0; i < set->count && left; i++) {
			if (set->hops[i].active && (pass || holdings[i].held > holdings[i].quota)) {
				holdings[i].quota++;
				left--;
			}
		}
	}
}

/* Chooses the next hop to get a bucket: the one with the largest fraction of its initial shortfall
 * still unfilled. So busy buckets, which are assigned last, are shared in the same proportions as
 * idle ones.
 */
static unsigned int te_resilient_taker(const struct te_holding *holdings, unsigned int count)
{
	u64 best_lacks = 0, best_lacked = 1;
	unsigned int i, best = 0;

	for (i = 0; i < count; i++) {
		u64 lacks = holdings[i].quota - min(holdings[i].held, holdings[i].quota);

		if (lacks * best_lacked > best_lacks * holdings[i].lacked) {
			best = i;
			best_lacks = lacks;
			best_lacked = holdings[i].lacked;
		}
	}
	return best;
}

static void te_resilient_rebuild(struct te_hopset *set)
{
	static const u16 idle_ticks[] = { 1024, 128, 32, 8, 2, 1, 0 };
	struct te_resilient *table = set->state;
	struct te_holding *holdings = table->holdings;
	unsigned int pass, i, taker;

	te_resilient_allot(set, table);
	for (i = 0; i < set->count; i++)
		holdings[i].lacked = holdings[i].quota - min(holdings[i].held, holdings[i].quota);
	for (pass = 0; pass < ARRAY_SIZE(idle_ticks); pass++) {
		for (i = 0; i < table->size; i++) {
			struct te_bucket *bucket = &table->buckets[i];
			u16 used = READ_ONCE(bucket->used);

			if (bucket->hop != TE_NO_HOP) {
				if (holdings[bucket->hop].held <= holdings[bucket->hop].quota ||
				    (u16)(te_resilient_now() - used) < idle_ticks[pass])
					continue;
				holdings[bucket->hop].held--;
			}
			taker = te_resilient_taker(holdings, set->count);
			holdings[taker].held++;
			WRITE_ONCE(bucket->hop, taker);
			cond_resched();
		}
	}
}

static u32 te_resilient_size(const struct te_hopset *set)
{
	u32 lightest = TEPLANE_MAX_WEIGHT, weights = 0;
	const struct te_hop *hop;

	te_hopset_for_each(hop, set) {
		lightest = min_t(u32, lightest, hop->weight);
		weights += hop->weight;
	}
	return roundup_pow_of_two(clamp_t(u32, weights * TE_BUCKETS_OF_LIGHTEST / lightest,
					  TE_MIN_BUCKETS, TE_MAX_BUCKETS));
}

/* If the table has grown, each old bucket is split into several with the same next hop, so growth
 * moves no flow.
 */
static void te_resilient_inherit(struct te_hopset *set, const struct te_hopset *old)
{
	const struct te_resilient *from = old->state;
	struct te_resilient *table = set->state;
	u16 successor[TEPLANE_MAX_HOPS];
	unsigned int i;

	te_hopset_find_successors(set, old, successor);
	for (i = 0; i < table->size; i++) {
		const struct te_bucket *bucket = &from->buckets[i / (table->size / from->size)];

		if (bucket->hop != TE_NO_HOP)
			table->buckets[i].hop = successor[bucket->hop];
		table->buckets[i].used = READ_ONCE(bucket->used);
	}
}

static int te_resilient_create(struct te_hopset *set, const struct te_hopset *old)
{
	const struct te_resilient *from = old ? old->state : NULL;
	u32 i, size = max(te_resilient_size(set), from ? from->size : 0);
	struct te_bucket unused = { .hop = TE_NO_HOP, .used = te_resilient_now() - S16_MAX };
	struct te_resilient *table;

	table = te_zalloc(struct_size(table, buckets, size) +
			  set->count * sizeof(*table->holdings));
	if (!table)
		return -ENOMEM;
	table->size = size;
	table->holdings = (struct te_holding *)(table->buckets + size);
	for (i = 0; i < size; i++)
		table->buckets[i] = unused;
	set->state = table;
	if (old)
		te_resilient_inherit(set, old);
	return 0;
}

static void te_resilient_destroy(void *state)
{
	kvfree(state);
}

const struct te_algo te_resilient_algo = {
	.pick = te_resilient_pick,
	.peek = te_resilient_peek,
	.create = te_resilient_create,
	.destroy = te_resilient_destroy,
	.rebuild = te_resilient_rebuild,
};
