// SPDX-License-Identifier: GPL-2.0
#include <linux/math64.h>

#include "lcm_rule.h"

/* The primary's load if both paths were at the same fraction of their rates, rounded up. */
static u64 te_lcm_even(const struct te_lcm_path *primary, const struct te_lcm_path *secondary)
{
	u64 total = primary->load + secondary->load;

	return total - mul_u64_u64_div_u64(total, secondary->rate, primary->rate + secondary->rate);
}

struct te_lcm_move te_lcm_rule(const struct te_lcm_path *primary,
			       const struct te_lcm_path *secondary)
{
	u64 total = primary->load + secondary->load, even = te_lcm_even(primary, secondary);

	if (primary->load < even) {
		if (total < primary->congestion)
			return (struct te_lcm_move){ secondary->load, TE_LCM_TO_PRIMARY };
		return (struct te_lcm_move){ even - primary->load, TE_LCM_TO_PRIMARY, true };
	}
	if (primary->load > primary->congestion) {
		if (total - primary->congestion > secondary->congestion)
			return (struct te_lcm_move){ primary->load - even, TE_LCM_TO_SECONDARY,
						     true };
		return (struct te_lcm_move){ primary->load - primary->congestion,
					     TE_LCM_TO_SECONDARY };
	}
	if (primary->load >= primary->mean)
		return (struct te_lcm_move){ 0, TE_LCM_STAY };
	if (total < primary->mean)
		return (struct te_lcm_move){ secondary->load, TE_LCM_TO_PRIMARY };
	return (struct te_lcm_move){ primary->mean - primary->load, TE_LCM_TO_PRIMARY };
}
