// SPDX-License-Identifier: GPL-2.0
/* Weighted round robin. Each next hop owns as many points as its weight, and each CPU steps through
 * the points by a fixed stride. A stride that is coprime with the number of points visits each once
 * a round, so the shares are exact. A stride near the golden section interleaves the next hops, so
 * a heavy one gets no burst.
 */
#include <linux/gcd.h>
#include <linux/percpu.h>
#include <linux/slab.h>

#include "algo.h"

#define TE_GOLDEN_SECTION 0x9e3779b9U	/* 0.618 of 2^32 */

struct te_round_robin {
	u32 __percpu *point;
	u32 stride;
};

static unsigned int te_round_robin_peek(const struct te_hopset *set, u32 hash,
					struct te_wire_size size)
{
	const struct te_round_robin *state = set->state;
	u32 total = READ_ONCE(set->total);

	return te_hopset_at(set, __this_cpu_read(*state->point) % total, total);
}

static unsigned int te_round_robin_pick(const struct te_hopset *set, u32 hash,
					struct te_wire_size size)
{
	const struct te_round_robin *state = set->state;
	u32 total = READ_ONCE(set->total);
	u32 point = __this_cpu_read(*state->point) % total;

	__this_cpu_write(*state->point, point + READ_ONCE(state->stride));
	return te_hopset_at(set, point, total);
}

static void te_round_robin_rebuild(struct te_hopset *set)
{
	struct te_round_robin *state = set->state;
	u32 stride = 1, active = 0;
	const struct te_hop *hop;

	te_hopset_for_each(hop, set)
		active += hop->active;
	/* Equal weights take their turns in the order given. */
	if (set->total > active) {
		stride = reciprocal_scale(TE_GOLDEN_SECTION, set->total);
		while (gcd(stride, set->total) != 1)
			stride++;
	}
	WRITE_ONCE(state->stride, stride);
}

static int te_round_robin_create(struct te_hopset *set, const struct te_hopset *old)
{
	struct te_round_robin *state = te_zalloc(sizeof(*state));

	if (!state)
		return -ENOMEM;
	set->state = state;
	state->point = te_percpu_array(u32, 1);
	return state->point ? 0 : -ENOMEM;
}

static void te_round_robin_destroy(void *ptr)
{
	struct te_round_robin *state = ptr;

	te_percpu_free(state->point);
	kfree(state);
}

const struct te_algo te_round_robin_algo = {
	.pick = te_round_robin_pick,
	.peek = te_round_robin_peek,
	.per_packet = true,
	.create = te_round_robin_create,
	.destroy = te_round_robin_destroy,
	.rebuild = te_round_robin_rebuild,
};
