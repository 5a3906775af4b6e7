/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of the algorithms that pick by load. */
#ifndef _TE_NEXTHOP_TUNING_H
#define _TE_NEXTHOP_TUNING_H

#include <linux/types.h>

/* In the units of their netlink attributes. */
struct te_tuning {
	u32 gap;
	u32 limit;
	u32 block;
	u32 congestion;
	u32 mean;
	u32 alpha;
	u32 interval;
};

#endif
