// SPDX-License-Identifier: GPL-2.0
/* Each next hop has a leaky bucket, which drains at its limit. A packet takes the first that is
 * not full. The group serves one stream, which comes in on one CPU, so a lock costs it little.
 */
#include <linux/overflow.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "algo.h"
#include "load.h"

/* A bucket holds this long a burst, or on a fast link this large a one. */
#define TE_BURST_US	(50 * USEC_PER_MSEC)
#define TE_BURST_BYTES	SZ_1M

/* A bucket's unit is a bit/s for a microsecond, so that draining needs no division. */
#define TE_UNITS_PER_BYTE ((u64)BITS_PER_BYTE * USEC_PER_SEC)

struct te_spout {
	u64 allowance;		/* in bit/s: the limit, less other traffic */
	u64 depth;
	u64 level;
	s64 credit;		/* for the blocks: bytes that it is owed, times the weights */
	int growth;		/* that its label operations give a packet */
	u32 rivals;		/* other next hops that want more of the same room */
	bool was_full;		/* since the last sample */
};

struct te_spill {
	s64 drained_at;		/* in microseconds */
	int block_left;
	struct te_spout spouts[];
};

static u64 te_spout_level_after(const struct te_spout *spout, u64 us)
{
	u64 drained;

	if (check_mul_overflow(us, spout->allowance, &drained))
		return 0;
	return spout->level - min(spout->level, drained);
}

static void te_spill_drain(const struct te_hopset *set, struct te_spill *spill)
{
	s64 now = ktime_to_us(ktime_get());
	u64 us = now - spill->drained_at;
	struct te_spout *spout;

	spill->drained_at = now;
	if (us > TE_BURST_US)
		spill->block_left = 0;
	for (spout = spill->spouts; spout < spill->spouts + set->count; spout++)
		spout->level = te_spout_level_after(spout, us);
}

/* The first next hop that has room in @us from the last draining, or else the set's count. */
static unsigned int te_spill_first(const struct te_hopset *set, const struct te_spill *spill,
				   u64 us)
{
	unsigned int i;

	for (i = 0; i < set->count; i++)
		if (READ_ONCE(set->hops[i].active) &&
		    te_spout_level_after(&spill->spouts[i], us) < spill->spouts[i].depth)
			break;
	return i;
}

/* Whichever is owed most, with its part of @bytes. */
static unsigned int te_spill_creditor(const struct te_hopset *set, const struct te_spill *spill,
				      unsigned int bytes)
{
	unsigned int i, best = 0;
	s64 most = S64_MIN;

	for (i = 0; i < set->count; i++) {
		s64 owed = spill->spouts[i].credit + (s64)set->hops[i].weight * bytes;

		if (READ_ONCE(set->hops[i].active) && owed > most) {
			best = i;
			most = owed;
		}
	}
	return best;
}

/* Credit outlasts a block, so even small ones follow the weights. */
static unsigned int te_spill_share(const struct te_hopset *set, struct te_spill *spill,
				   unsigned int bytes)
{
	unsigned int i, best = te_spill_creditor(set, spill, bytes);

	for (i = 0; i < set->count; i++) {
		s64 due = READ_ONCE(set->hops[i].active) ? (s64)set->hops[i].weight * bytes : 0;

		spill->spouts[i].credit += due;
		spill->spouts[best].credit -= due;
	}
	return best;
}

static unsigned int te_spill_choose(const struct te_hopset *set, struct te_spill *spill,
				    unsigned int bytes)
{
	if (spill->block_left <= 0) {
		unsigned int i, first = te_spill_first(set, spill, 0);

		for (i = 0; i < first; i++)
			spill->spouts[i].was_full |= READ_ONCE(set->hops[i].active);
		if (first < set->count)
			return first;
		spill->block_left = set->load->tuning.block;
	}
	spill->block_left -= bytes;
	return te_spill_share(set, spill, bytes);
}

static unsigned int te_spill_peek(const struct te_hopset *set, u32 hash, const struct sk_buff *skb)
{
	const struct te_spill *spill = set->state;
	unsigned int index = set->count;
	u64 us;

	spin_lock(&set->load->lock);
	us = ktime_to_us(ktime_get()) - spill->drained_at;
	if (spill->block_left <= 0 || us > TE_BURST_US)
		index = te_spill_first(set, spill, us);
	if (index == set->count)
		index = te_spill_creditor(set, spill, te_load_bytes(skb));
	spin_unlock(&set->load->lock);
	return index;
}

static unsigned int te_spill_pick(const struct te_hopset *set, u32 hash, const struct sk_buff *skb)
{
	unsigned int index, bytes = te_load_bytes(skb);
	struct te_spill *spill = set->state;
	struct te_spout *spout;
	u64 brim;

	te_load_poll(set);
	spin_lock(&set->load->lock);
	te_spill_drain(set, spill);
	index = te_spill_choose(set, spill, bytes);
	spout = &spill->spouts[index];
	/* A block overfills it, but a long overload must not take as long to be forgotten. */
	brim = 2 * spout->depth + set->load->tuning.block * TE_UNITS_PER_BYTE;
	spout->level = min(spout->level, brim) +
		       max((int)bytes + spout->growth, ETH_HLEN) * TE_UNITS_PER_BYTE;
	spin_unlock(&set->load->lock);
	return te_load_count(set, index, skb);
}

/* If each rival took all the room that is left, together they would swing about the limit. */
static void te_spill_allow(const struct te_hopset *set)
{
	struct te_spill *spill = set->state;
	unsigned int i;

	for (i = 0; i < set->count; i++) {
		const struct te_gauge *gauge = &set->load->gauges[i];
		struct te_spout *spout = &spill->spouts[i];
		s64 limit = te_gauge_part(gauge, set->load->tuning.limit);
		s64 room = div64_s64(limit - gauge->own - gauge->other, spout->rivals + 1LL);

		spout->allowance = clamp_t(s64, gauge->own + room, 0, TE_MAX_RATE);
		spout->growth = te_hop_growth(&set->hops[i]);
		spout->depth = min(spout->allowance * TE_BURST_US,
				   TE_BURST_BYTES * TE_UNITS_PER_BYTE);
	}
}

static void te_spill_sampled(const struct te_hopset *set, struct te_sample sample)
{
	struct te_spill *spill = set->state;
	unsigned int i;

	for (i = 0; i < set->count; i++) {
		struct te_spout *spout = &spill->spouts[i];
		u32 claims = te_gauge_claim(&set->hops[i], spout->was_full);

		spout->rivals = DIV_ROUND_UP(claims, sample.intervals);
		spout->was_full = false;
	}
	te_spill_allow(set);
}

static int te_spill_create(struct te_hopset *set, const struct te_hopset *old)
{
	struct te_spill *spill;

	spill = kvzalloc(struct_size(spill, spouts, set->count), TE_GFP);
	set->state = spill;
	return spill ? 0 : -ENOMEM;
}

static void te_spill_inherit(struct te_hopset *set, const struct te_hopset *old)
{
	const struct te_spill *from = old->state;
	struct te_spill *spill = set->state;
	unsigned int i;

	spill->drained_at = from->drained_at;
	for (i = 0; i < set->count; i++) {
		int index = te_hopset_find(old, &set->hops[i]);

		if (index < 0)
			continue;
		spill->spouts[i].level = from->spouts[index].level;
		spill->spouts[i].rivals = from->spouts[index].rivals;
	}
}

static void te_spill_rebuild(struct te_hopset *set)
{
	spin_lock_bh(&set->load->lock);
	te_spill_allow(set);
	spin_unlock_bh(&set->load->lock);
}

static void te_spill_destroy(void *state)
{
	kvfree(state);
}

const struct te_algo te_spill_algo = {
	.pick = te_spill_pick,
	.peek = te_spill_peek,
	.per_packet = true,
	.create = te_spill_create,
	.destroy = te_spill_destroy,
	.rebuild = te_spill_rebuild,
	.sampled = te_spill_sampled,
	.inherit = te_spill_inherit,
};
