// SPDX-License-Identifier: GPL-2.0
/* The adaptive algorithm. Each bin of the hash space has a next hop. A bin may move to another next
 * hop after a pause in its traffic. It is forced to move when its next hop stays full while another
 * has room.
 */
#include <linux/slab.h>
#include <linux/sort.h>

#include "algo.h"
#include "histogram.h"
#include "load.h"

/* TCP holds a link just under its rate, and samples scatter, so a next hop counts as full a little
 * below its rate.
 */
#define TE_FULL		(TEPLANE_WHOLE * 95 / 100)
#define TE_FULL_SAMPLES	3
/* How much less loaded a next hop must be for a flow to move to it: after a pause, and without. */
#define TE_FREE_GAIN	(TEPLANE_WHOLE / 8)
#define TE_FORCED_GAIN	(TEPLANE_WHOLE / 50)

struct te_bin {
	u16 hop;
	u16 used;	/* in jiffies; at worst a wrap hides a pause */
};

struct te_adaptive_hop {
	u64 expected;	/* the rate of the flows placed here since the last sample */
	u8 full_for;	/* consecutive full samples, up to TE_FULL_SAMPLES */
	bool has_room;
};

struct te_adaptive {
	u16 gap;	/* in jiffies */
	struct te_bin bins[TE_BINS] ____cacheline_aligned_in_smp;
	struct te_histogram histogram;
	u16 movers[TE_BINS];
	struct te_adaptive_hop hops[];
};

static bool te_adaptive_may_use(const struct te_hopset *set, unsigned int index)
{
	return index != TE_NO_HOP && READ_ONCE(set->hops[index].active);
}

/* How full a next hop would be with @change to its load. */
static u32 te_adaptive_level(const struct te_hopset *set, unsigned int index, s64 change)
{
	const struct te_estimator *est = &set->load->estimators[index];
	const struct te_adaptive *state = set->state;

	change += state->hops[index].expected;
	return te_estimator_level(est, max_t(s64, te_estimator_load(est) + change, 0));
}

static void te_adaptive_move(const struct te_hopset *set, unsigned int bin, unsigned int to)
{
	struct te_adaptive *state = set->state;
	unsigned int from = state->bins[bin].hop;

	if (from == to)
		return;
	if (from != TE_NO_HOP)
		te_estimator_shift(&set->hops[from], -state->histogram.rates[bin]);
	te_estimator_shift(&set->hops[to], state->histogram.rates[bin]);
	WRITE_ONCE(state->bins[bin].hop, to);
}

/* Returns @home, whose load is @level, unless another next hop would be clearly less full with the
 * rate @flow added.
 */
static unsigned int te_adaptive_better(const struct te_hopset *set, unsigned int home, u32 level,
				       u64 flow)
{
	unsigned int i, best = home;

	level -= min_t(u32, level, TE_FREE_GAIN);
	for (i = 0; i < set->count && level; i++) {
		u32 there;

		if (i == home || !te_adaptive_may_use(set, i))
			continue;
		there = te_adaptive_level(set, i, flow);
		if (there < level) {
			best = i;
			level = there;
		}
	}
	return best;
}

/* Estimates the rate of a bin's flow. Until the next sample, a flow is taken to send at least one
 * packet in each interval, so that flows which start or resume together do not all go to the same
 * next hop.
 */
static u64 te_adaptive_flow(const struct te_hopset *set, unsigned int bin, unsigned int bytes)
{
	const struct te_adaptive *state = set->state;

	return max(state->histogram.rates[bin],
		   (u64)bytes * (BITS_PER_BYTE * MSEC_PER_SEC / set->load->tuning.interval));
}

static bool te_adaptive_is_settled(const struct te_hopset *set, unsigned int bin)
{
	const struct te_adaptive *state = set->state;

	return state->histogram.rates[bin] && te_adaptive_may_use(set, state->bins[bin].hop);
}

/* Chooses the next hop of a bin that is free to move. A new flow starts from the next hop that
 * hash-threshold would give it.
 */
static unsigned int te_adaptive_choose(const struct te_hopset *set, u32 hash, u64 flow)
{
	const struct te_adaptive *state = set->state;
	unsigned int bin = te_histogram_bin(hash);
	bool settled = te_adaptive_is_settled(set, bin);
	unsigned int home = settled ? state->bins[bin].hop : te_threshold_of(set, hash);

	return te_adaptive_better(set, home, te_adaptive_level(set, home, settled ? 0 : flow),
				  flow);
}

static noinline unsigned int te_adaptive_place(const struct te_hopset *set, unsigned int bin,
					       u32 hash, unsigned int bytes)
{
	struct te_adaptive *state = set->state;
	unsigned int index;
	u64 flow;

	spin_lock(&set->load->lock);
	te_load_follow(set);
	flow = te_adaptive_flow(set, bin, bytes);
	index = te_adaptive_choose(set, hash, flow);
	if (!te_adaptive_is_settled(set, bin) || index != state->bins[bin].hop)
		state->hops[index].expected += flow - state->histogram.rates[bin];
	te_adaptive_move(set, bin, index);
	spin_unlock(&set->load->lock);
	return index;
}

static inline u16 te_adaptive_idle(const struct te_bin *bin)
{
	/* Read the clock second, as another CPU may just have stored a later time in the bin. */
	u16 used = READ_ONCE(bin->used);

	return jiffies - used;
}

static inline bool te_adaptive_is_free(const struct te_hopset *set, unsigned int index,
				       u16 idle)
{
	const struct te_adaptive *state = set->state;

	return idle > state->gap || !te_adaptive_may_use(set, index);
}

static unsigned int te_adaptive_peek(const struct te_hopset *set, u32 hash,
				     struct te_wire_size size)
{
	const struct te_adaptive *state = set->state;
	unsigned int index, bin = te_histogram_bin(hash);

	spin_lock(&set->load->lock);
	index = state->bins[bin].hop;
	if (te_adaptive_is_free(set, index, te_adaptive_idle(&state->bins[bin])))
		index = te_adaptive_choose(set, hash,
					   te_adaptive_flow(set, bin, size.bytes));
	spin_unlock(&set->load->lock);
	return index;
}

static unsigned int te_adaptive_pick(const struct te_hopset *set, u32 hash,
				     struct te_wire_size size)
{
	unsigned int bin, index, bytes = size.bytes;
	struct te_adaptive *state = set->state;
	u16 idle;

	te_load_poll(set);
	bin = te_histogram_count(&state->histogram, hash, bytes);
	index = READ_ONCE(state->bins[bin].hop);
	idle = te_adaptive_idle(&state->bins[bin]);
	/* CPUs share this cache line, so write it once a jiffy and not once a packet. */
	if (idle)
		WRITE_ONCE(state->bins[bin].used, jiffies);
	if (unlikely(te_adaptive_is_free(set, index, idle)))
		index = te_adaptive_place(set, bin, hash, bytes);
	return te_load_count(set, index, size);
}

/* Of the next hops that had room at the last sample, sets *@index to the one that has most now.
 * Returns that room in bit/s, or 0 if there is none.
 */
static u64 te_adaptive_roomiest(const struct te_hopset *set, unsigned int *index)
{
	const struct te_adaptive *state = set->state;
	unsigned int i;
	u64 most = 0;

	for (i = 0; i < set->count; i++) {
		const struct te_estimator *est = &set->load->estimators[i];

		if (state->hops[i].has_room && te_estimator_load(est) + most < est->rate) {
			most = est->rate - te_estimator_load(est);
			*index = i;
		}
	}
	return most;
}

static bool te_adaptive_may_shed(const struct te_adaptive *state, unsigned int bin, u64 room)
{
	unsigned int index = state->bins[bin].hop;
	u64 rate = state->histogram.rates[bin];

	return rate && rate <= room && index != TE_NO_HOP &&
	       state->hops[index].full_for == TE_FULL_SAMPLES;
}

static int te_adaptive_larger_first(const void *a, const void *b, const void *rates)
{
	u64 rate_a = ((const u64 *)rates)[*(const u16 *)a];
	u64 rate_b = ((const u64 *)rates)[*(const u16 *)b];

	return (rate_a < rate_b) - (rate_a > rate_b);
}

/* Moves bins off the next hops that have stayed full. Each move may reorder packets, so the largest
 * flows that fit go first, and the fewest flows have to move.
 */
static void te_adaptive_shed(const struct te_hopset *set)
{
	struct te_adaptive *state = set->state;
	unsigned int bin, i, count = 0, to = 0;
	u64 room = te_adaptive_roomiest(set, &to);

	for (bin = 0; bin < TE_BINS && room; bin++)
		if (te_adaptive_may_shed(state, bin, room))
			state->movers[count++] = bin;
	sort_r(state->movers, count, sizeof(*state->movers), te_adaptive_larger_first, NULL,
	       state->histogram.rates);

	for (i = 0; i < count; i++) {
		unsigned int from = state->bins[state->movers[i]].hop;

		bin = state->movers[i];
		if (!te_adaptive_may_shed(state, bin, room) ||
		    te_adaptive_level(set, to, state->histogram.rates[bin]) + TE_FORCED_GAIN >
		    te_adaptive_level(set, from, 0))
			continue;
		te_adaptive_move(set, bin, to);
		if (te_adaptive_level(set, from, 0) < TE_FULL)
			state->hops[from].full_for = 0;
		room = te_adaptive_roomiest(set, &to);
	}
}

static void te_adaptive_sampled(const struct te_hopset *set, struct te_sample sample)
{
	struct te_adaptive *state = set->state;
	bool must_shed = false;
	unsigned int i;

	te_histogram_sample(&state->histogram, sample);
	for (i = 0; i < set->count; i++) {
		struct te_adaptive_hop *hop = &state->hops[i];
		bool full;

		hop->expected = 0;
		full = te_adaptive_level(set, i, 0) >= TE_FULL;
		hop->has_room = !full && te_adaptive_may_use(set, i);
		hop->full_for = full ? min(hop->full_for + 1, TE_FULL_SAMPLES) : 0;
		must_shed |= hop->full_for == TE_FULL_SAMPLES;
	}
	if (must_shed)
		te_adaptive_shed(set);
}

static int te_adaptive_create(struct te_hopset *set, const struct te_hopset *old)
{
	struct te_adaptive *state;
	unsigned int bin;

	state = te_zalloc(struct_size(state, hops, set->count));
	if (!state)
		return -ENOMEM;
	set->state = state;
	state->gap = msecs_to_jiffies(set->load->tuning.gap);
	for (bin = 0; bin < TE_BINS; bin++)
		state->bins[bin].hop = TE_NO_HOP;
	return te_histogram_init(&state->histogram);
}

static void te_adaptive_inherit(struct te_hopset *set, const struct te_hopset *old)
{
	const struct te_adaptive *from = old->state;
	struct te_adaptive *state = set->state;
	u16 successors[TEPLANE_MAX_HOPS];
	unsigned int i;

	te_hopset_find_successors(set, old, successors);
	for (i = 0; i < old->count; i++)
		if (successors[i] != TE_NO_HOP)
			state->hops[successors[i]] = from->hops[i];
	for (i = 0; i < TE_BINS; i++) {
		if (from->bins[i].hop != TE_NO_HOP)
			state->bins[i].hop = successors[from->bins[i].hop];
		state->bins[i].used = READ_ONCE(from->bins[i].used);
	}
	te_histogram_inherit(&state->histogram, &from->histogram);
}

static void te_adaptive_destroy(void *ptr)
{
	struct te_adaptive *state = ptr;

	te_histogram_destroy(&state->histogram);
	kvfree(state);
}

const struct te_algo te_adaptive_algo = {
	.pick = te_adaptive_pick,
	.peek = te_adaptive_peek,
	.create = te_adaptive_create,
	.destroy = te_adaptive_destroy,
	.sampled = te_adaptive_sampled,
	.inherit = te_adaptive_inherit,
};
