// SPDX-License-Identifier: GPL-2.0
/* Load balance with congestion and mean thresholds. The primary has the bins below a boundary,
 * and the secondary the rest. lcm_rule.c says how much to move.
 */
#include <linux/slab.h>

#include "algo.h"
#include "histogram.h"
#include "lcm_rule.h"
#include "load.h"

/* The gap between the thresholds absorbs the samples' noise, but there is no such gap around equal
 * loads. So a move that evens the loads must be at least 1/TE_LCM_SLACK of the smaller rate.
 */
#define TE_LCM_SLACK 50

enum { TE_PRIMARY, TE_SECONDARY, TE_LCM_HOPS };

struct te_lcm {
	unsigned int boundary;
	bool one_sided;		/* at the last sample, one next hop had all the flows */
	struct te_histogram histogram;
};

static inline unsigned int te_lcm_side_of(const struct te_hopset *set, unsigned int bin)
{
	const struct te_lcm *lcm = set->state;
	unsigned int side = bin >= READ_ONCE(lcm->boundary);

	return likely(READ_ONCE(set->hops[side].active)) ? side : !side;
}

static unsigned int te_lcm_peek(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	return te_lcm_side_of(set, te_histogram_bin(hash));
}

static unsigned int te_lcm_pick(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	struct te_lcm *lcm = set->state;
	unsigned int bin;

	te_load_poll(set);
	bin = te_histogram_count(&lcm->histogram, hash, size.bytes);
	return te_load_count(set, te_lcm_side_of(set, bin), size);
}

static u64 te_lcm_side(const struct te_lcm *lcm, unsigned int side)
{
	unsigned int bin, end = side == TE_PRIMARY ? lcm->boundary : TE_BINS;
	u64 sum = 0;

	for (bin = side == TE_PRIMARY ? 0 : lcm->boundary; bin < end; bin++)
		sum += lcm->histogram.rates[bin];
	return sum;
}

/* Moves bins away from side @from until their total rate is as near to @wanted as it can get, and
 * returns that total. A bin moves only if it brings the total clearly nearer, or a large flow at
 * the boundary would move back and forth.
 */
static u64 te_lcm_take(struct te_lcm *lcm, unsigned int from, u64 wanted)
{
	unsigned int at = lcm->boundary, end = from == TE_PRIMARY ? 0 : TE_BINS;
	u64 taken = 0;

	while (at != end && taken < wanted) {
		u64 rate = lcm->histogram.rates[from == TE_PRIMARY ? --at : at++];

		if (4 * rate > 7 * (wanted - taken))
			break;
		taken += rate;
		if (rate)
			WRITE_ONCE(lcm->boundary, at);
	}
	return taken;
}

static struct te_lcm_path te_lcm_path(const struct te_load *load, unsigned int side)
{
	const struct te_estimator *est = &load->estimators[side];

	return (struct te_lcm_path){
		.rate = est->rate,
		.load = te_estimator_load(est),
		.congestion = te_estimator_part(est, load->tuning.congestion),
		.mean = te_estimator_part(est, load->tuning.mean),
	};
}

static void te_lcm_balance(const struct te_hopset *set)
{
	struct te_lcm_path primary = te_lcm_path(set->load, TE_PRIMARY);
	struct te_lcm_path secondary = te_lcm_path(set->load, TE_SECONDARY);
	struct te_lcm_move move = te_lcm_rule(&primary, &secondary);
	unsigned int from = move.direction == TE_LCM_TO_SECONDARY ? TE_PRIMARY : TE_SECONDARY;
	u64 slack = move.evens ? div_u64(min(primary.rate, secondary.rate), TE_LCM_SLACK) : 0;
	struct te_lcm *lcm = set->state;
	u64 moved = set->load->estimators[from].own;

	if (move.direction == TE_LCM_STAY || move.amount < slack)
		return;
	if (move.amount >= min(moved, from == TE_PRIMARY ? primary.load : secondary.load))
		WRITE_ONCE(lcm->boundary, from == TE_PRIMARY ? 0 : TE_BINS);
	else
		moved = te_lcm_take(lcm, from, move.amount);
	te_estimator_shift(&set->hops[from], -moved);
	te_estimator_shift(&set->hops[!from], moved);
}

/* When a dead next hop returns, so do its flows. The smoothed loads still show them on the other
 * next hop, so both loads are then reset from the histogram.
 */
static void te_lcm_sampled(const struct te_hopset *set, struct te_sample sample)
{
	struct te_lcm *lcm = set->state;
	bool was_whole = !lcm->one_sided;
	int side;

	te_histogram_sample(&lcm->histogram, sample);
	lcm->one_sided = !READ_ONCE(set->hops[TE_PRIMARY].active) ||
			 !READ_ONCE(set->hops[TE_SECONDARY].active);
	if (lcm->one_sided)
		return;
	for (side = 0; side < TE_LCM_HOPS && !was_whole; side++)
		te_estimator_shift(&set->hops[side],
				   te_lcm_side(lcm, side) - set->load->estimators[side].own);
	te_lcm_balance(set);
}

static int te_lcm_create(struct te_hopset *set, const struct te_hopset *old)
{
	struct te_lcm *lcm = te_zalloc(sizeof(*lcm));

	if (!lcm)
		return -ENOMEM;
	set->state = lcm;
	lcm->boundary = TE_BINS;
	return te_histogram_init(&lcm->histogram);
}

/* A next hop that is new to its side gets that side's flows, and so their load. */
static void te_lcm_inherit(struct te_hopset *set, const struct te_hopset *old)
{
	const struct te_lcm *from = old->state;
	struct te_lcm *lcm = set->state;
	int side;

	lcm->boundary = from->boundary;
	lcm->one_sided = from->one_sided;
	te_histogram_inherit(&lcm->histogram, &from->histogram);
	for (side = 0; side < TE_LCM_HOPS; side++)
		if (te_hopset_find(old, &set->hops[side]) != side)
			set->load->estimators[side].own = te_lcm_side(lcm, side);
}

static void te_lcm_destroy(void *state)
{
	struct te_lcm *lcm = state;

	te_histogram_destroy(&lcm->histogram);
	kvfree(lcm);
}

const struct te_algo te_lcm_algo = {
	.pick = te_lcm_pick,
	.peek = te_lcm_peek,
	.create = te_lcm_create,
	.destroy = te_lcm_destroy,
	.sampled = te_lcm_sampled,
	.inherit = te_lcm_inherit,
};
