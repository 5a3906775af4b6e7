// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu.h>
#include <linux/prandom.h>
#include <linux/random.h>

#include "algo.h"

/* The choice need not be unpredictable, and get_random_u32() is slow. */
static DEFINE_PER_CPU(struct rnd_state, te_random_state);

static int te_random_create(struct te_hopset *set, const struct te_hopset *old)
{
	prandom_init_once(&te_random_state);
	return 0;
}

static unsigned int te_random_pick(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	return te_threshold_of(set, prandom_u32_state(this_cpu_ptr(&te_random_state)));
}

const struct te_algo te_random_algo = {
	.pick = te_random_pick,
	.per_packet = true,
	.create = te_random_create,
};
