/* SPDX-License-Identifier: GPL-2.0 */
/* LCM's decision table. It is plain arithmetic, so the unit test can build it in user space. */
#ifndef _TE_NEXTHOP_LCM_RULE_H
#define _TE_NEXTHOP_LCM_RULE_H

#include <linux/types.h>

/* All in bit/s. Each path's thresholds are fractions of its own rate. */
struct te_lcm_path {
	u64 rate;
	u64 load;
	u64 congestion;
	u64 mean;
};

struct te_lcm_move {
	u64 amount;			/* at most the load of the path that it leaves */
	enum {
		TE_LCM_STAY,
		TE_LCM_TO_SECONDARY,
		TE_LCM_TO_PRIMARY,
	} direction;
	bool evens;			/* the goal is equal loads, and not a threshold */
};

struct te_lcm_move te_lcm_rule(const struct te_lcm_path *primary,
			       const struct te_lcm_path *secondary);

#endif
