// SPDX-License-Identifier: GPL-2.0
/* Modulo-N (RFC 2991), where N is the sum of the weights. */
#include "algo.h"

static unsigned int te_modulo_pick(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	u32 total = READ_ONCE(set->total);

	return te_hopset_at(set, hash % total, total);
}

const struct te_algo te_modulo_algo = {
	.pick = te_modulo_pick,
};
