/* SPDX-License-Identifier: GPL-2.0 */
/* LCM's table. It is plain arithmetic, so that the unit test can build it in user space. */
#ifndef _TE_NEXTHOP_LCM_RULE_H
#define _TE_NEXTHOP_LCM_RULE_H

#include <linux/types.h>

/* All in bit/s. The thresholds are each path's parts of its own rate. */
struct te_lcm_path {
	u64 rate;
	u64 load;
	u64 congestion;
	u64 mean;
};

struct te_lcm_move {
	u64 amount;			/* never more than the load that it leaves */
	enum {
		TE_LCM_STAY,
		TE_LCM_TO_SECONDARY,
		TE_LCM_TO_PRIMARY,
	} direction;
	bool evens;			/* it aims at equal loads, and not at a threshold */
};

struct te_lcm_move te_lcm_rule(const struct te_lcm_path *primary,
			       const struct te_lcm_path *secondary);

#endif
