// SPDX-License-Identifier: GPL-2.0
/* Highest random weight (RFC 2991), as a race. Each next hop draws a time from the flow's hash and
 * its own identity, and the earliest time wins. The times are exponentially distributed, with the
 * weight as the rate, so each next hop wins in proportion to its weight.
 */
#include <linux/jhash.h>

#include "algo.h"

#define TE_LN2 0xb17217f8ULL	/* times 2^32 */

/* -ln(x / 2^32), times 2^32. The relative error is under 0.02%, so the result is accurate even for
 * the very short times that a weight of 1 needs to beat a weight of 65535.
 */
static u64 te_hrw_neg_log(u32 x)
{
	unsigned int halvings = 32 - fls(x | 1);
	u64 m = (u64)(x | 1) << halvings;
	u64 z, z2, series;

	/* For m in [1/2, 1), -ln(m) = 2 (z + z^3/3 + z^5/5 ...) with z = (1-m) / (1+m). */
	z = div64_u64((BIT_ULL(32) - m) << 32, BIT_ULL(32) + m);
	z2 = z * z >> 32;
	series = BIT_ULL(32) + (u32)z2 / 3 + (u32)(z2 * z2 >> 32) / 5;
	return halvings * TE_LN2 + (z * series >> 31);
}

static unsigned int te_hrw_pick(const struct te_hopset *set, u32 hash, struct te_wire_size size)
{
	const struct te_hop *hop, *best = set->hops;
	u64 best_time = 1, best_weight = 0;

	te_hopset_for_each(hop, set) {
		u64 time;

		if (!READ_ONCE(hop->active))
			continue;
		time = te_hrw_neg_log(jhash_1word(hash, hop->identity));
		if (time * best_weight < best_time * hop->weight) {
			best = hop;
			best_time = time;
			best_weight = hop->weight;
		}
	}
	return best - set->hops;
}

const struct te_algo te_hrw_algo = {
	.pick = te_hrw_pick,
};
