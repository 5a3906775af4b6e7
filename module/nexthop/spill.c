// SPDX-License-Identifier: GPL-2.0
/* Each next hop has a leaky bucket, which drains at its limit. Packets take the first next hop
 * whose bucket is not full. When all are full, a block of bytes is shared among them by weight.
 *
 * The buckets are shared by all CPUs, under the load's lock. A CPU takes that lock only to get a
 * grant: some bytes for one next hop, or a block. It adds what it has sent to the buckets when it
 * comes for the next grant.
 */
#include <linux/overflow.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "load.h"

/* A bucket holds a burst of TE_BURST_US at its limit, but at most TE_BURST_BYTES. */
#define TE_BURST_US	(50 * USEC_PER_MSEC)
#define TE_BURST_BYTES	SZ_1M
/* A grant for one next hop is its bucket's depth divided by this, and expires with the jiffy. */
#define TE_GRANTS_PER_BUCKET 16

/* A bucket's unit is 1 bit/s for a microsecond, so that draining needs no division. */
#define TE_UNITS_PER_BYTE ((u64)BITS_PER_BYTE * USEC_PER_SEC)

struct te_leaky_bucket {
	u64 rate;		/* in bit/s: the limit, less other traffic */
	u64 depth;
	u64 level;
	int growth;		/* the bytes that the next hop's operations add to a packet */
	u32 competitors;	/* other next hops that want more of the same port or path */
	bool was_full;		/* since the last sample */
};

struct te_grant {
	unsigned long expires;	/* in jiffies */
	int bytes;		/* left in the grant */
	u16 index;		/* TE_NO_HOP for a block */
	struct {
		s64 credit;	/* for blocks: bytes owed to it, times the sum of weights */
		u64 sent;	/* bytes that are not in its bucket yet */
	} hops[];
};

struct te_spill {
	struct te_grant __percpu *grants;
	s64 drained_at ____cacheline_aligned_in_smp;	/* in microseconds */
	struct te_leaky_bucket buckets[];
};

/* The level of bucket @index once the bytes of @grant are added and @us have passed. */
static u64 te_bucket_level(const struct te_spill *spill, unsigned int index,
			   const struct te_grant *grant, u64 us)
{
	const struct te_leaky_bucket *bucket = &spill->buckets[index];
	u64 sent = grant->hops[index].sent, level = bucket->level, drained;

	/* Blocks are sent in overload, which must not take as long again to drain. Other grants
	 * count in full: several CPUs may each have got one just before the bucket filled.
	 */
	if (sent && grant->index == TE_NO_HOP)
		level = min(level, 2 * bucket->depth);
	level += sent * TE_UNITS_PER_BYTE;
	if (check_mul_overflow(us, bucket->rate, &drained))
		return 0;
	return level - min(level, drained);
}

/* The first active next hop whose bucket is not full after @us, or TE_NO_HOP. */
static unsigned int te_spill_first(const struct te_hopset *set, const struct te_grant *grant,
				   u64 us)
{
	const struct te_spill *spill = set->state;
	unsigned int i;

	for (i = 0; i < set->count; i++)
		if (READ_ONCE(set->hops[i].active) &&
		    te_bucket_level(spill, i, grant, us) < spill->buckets[i].depth)
			return i;
	return TE_NO_HOP;
}

static bool te_grant_is_valid(const struct te_hopset *set, const struct te_grant *grant)
{
	return grant->bytes > 0 && time_before(jiffies, grant->expires) &&
	       (grant->index == TE_NO_HOP || READ_ONCE(set->hops[grant->index].active));
}

static noinline void te_grant_renew(const struct te_hopset *set, struct te_grant *grant)
{
	struct te_spill *spill = set->state;
	struct te_leaky_bucket *buckets = spill->buckets;
	unsigned int i;
	s64 now;

	spin_lock(&set->load->lock);
	now = ktime_to_us(ktime_get());
	for (i = 0; i < set->count; i++) {
		buckets[i].level = te_bucket_level(spill, i, grant, now - spill->drained_at);
		grant->hops[i].sent = 0;
	}
	spill->drained_at = now;

	grant->index = te_spill_first(set, grant, 0);
	for (i = 0; i < set->count && i < grant->index; i++)
		buckets[i].was_full |= READ_ONCE(set->hops[i].active);
	if (grant->index == TE_NO_HOP)
		grant->bytes = set->load->tuning.block;
	else
		grant->bytes = div_u64(buckets[grant->index].depth,
				       TE_UNITS_PER_BYTE * TE_GRANTS_PER_BUCKET);
	spin_unlock(&set->load->lock);
	grant->expires = jiffies + 1;
}

/* The active next hop that would be owed most after each is credited with its share of @bytes. */
static unsigned int te_block_next(const struct te_hopset *set, const struct te_grant *grant,
				  unsigned int bytes)
{
	unsigned int i, best = 0;
	s64 most = S64_MIN;

	for (i = 0; i < set->count; i++) {
		s64 owed = grant->hops[i].credit + (s64)set->hops[i].weight * bytes;

		if (READ_ONCE(set->hops[i].active) && owed > most) {
			best = i;
			most = owed;
		}
	}
	return best;
}

/* Credits carry over from block to block, so even small blocks follow the weights. */
static unsigned int te_block_share(const struct te_hopset *set, struct te_grant *grant,
				   unsigned int bytes)
{
	unsigned int i, best = te_block_next(set, grant, bytes);

	for (i = 0; i < set->count; i++) {
		s64 due = READ_ONCE(set->hops[i].active) ? (s64)set->hops[i].weight * bytes : 0;

		grant->hops[i].credit += due;
		grant->hops[best].credit -= due;
	}
	/* A block lasts until its bytes are sent, or the stream pauses. */
	grant->expires = jiffies + usecs_to_jiffies(TE_BURST_US);
	return best;
}

static unsigned int te_spill_peek(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	const struct te_spill *spill = set->state;
	const struct te_grant *grant = this_cpu_ptr(spill->grants);
	unsigned int index = grant->index;

	if (!te_grant_is_valid(set, grant)) {
		spin_lock(&set->load->lock);
		index = te_spill_first(set, grant, ktime_to_us(ktime_get()) - spill->drained_at);
		spin_unlock(&set->load->lock);
	}
	return index == TE_NO_HOP ? te_block_next(set, grant, size.bytes) : index;
}

static unsigned int te_spill_pick(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	const struct te_spill *spill = set->state;
	struct te_grant *grant = this_cpu_ptr(spill->grants);
	unsigned int index;

	te_load_poll(set);
	if (unlikely(!te_grant_is_valid(set, grant)))
		te_grant_renew(set, grant);
	index = grant->index == TE_NO_HOP ? te_block_share(set, grant, size.bytes) : grant->index;
	grant->bytes -= size.bytes;
	grant->hops[index].sent += max((int)size.bytes + READ_ONCE(spill->buckets[index].growth),
				       ETH_HLEN);
	return te_load_count(set, index, size);
}

/* The next hops that compete for a port or a path each get an equal part of its spare capacity. If
 * each took all of it, their total would oscillate around the limit.
 */
static void te_spill_set_rates(const struct te_hopset *set)
{
	struct te_spill *spill = set->state;
	unsigned int i;

	for (i = 0; i < set->count; i++) {
		const struct te_estimator *est = &set->load->estimators[i];
		struct te_leaky_bucket *bucket = &spill->buckets[i];
		s64 limit = te_estimator_part(est, set->load->tuning.limit);
		s64 room = div64_s64(limit - est->own - est->other, bucket->competitors + 1LL);

		bucket->rate = clamp_t(s64, est->own + room, 0, TE_MAX_RATE);
		bucket->depth = min(bucket->rate * TE_BURST_US, TE_BURST_BYTES * TE_UNITS_PER_BYTE);
		WRITE_ONCE(bucket->growth, te_hop_growth(&set->hops[i]));
	}
}

static void te_spill_sampled(const struct te_hopset *set, struct te_sample sample)
{
	struct te_spill *spill = set->state;
	unsigned int i;

	for (i = 0; i < set->count; i++) {
		struct te_leaky_bucket *bucket = &spill->buckets[i];
		u32 claims = te_estimator_claim(&set->hops[i], bucket->was_full);

		bucket->competitors = DIV_ROUND_UP(claims, sample.intervals);
		bucket->was_full = false;
	}
	te_spill_set_rates(set);
}

static int te_spill_create(struct te_hopset *set, const struct te_hopset *old)
{
	struct te_spill *spill = te_zalloc(struct_size(spill, buckets, set->count));
	struct te_grant *grant;

	if (!spill)
		return -ENOMEM;
	set->state = spill;
	spill->grants = te_percpu_alloc(struct_size(grant, hops, set->count), __alignof__(*grant));
	return spill->grants ? 0 : -ENOMEM;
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
		spill->buckets[i].level = from->buckets[index].level;
		spill->buckets[i].competitors = from->buckets[index].competitors;
	}
}

static void te_spill_rebuild(struct te_hopset *set)
{
	spin_lock_bh(&set->load->lock);
	te_spill_set_rates(set);
	spin_unlock_bh(&set->load->lock);
}

static void te_spill_destroy(void *state)
{
	struct te_spill *spill = state;

	te_percpu_free(spill->grants);
	kvfree(spill);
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
