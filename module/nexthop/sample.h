/* SPDX-License-Identifier: GPL-2.0 */
/* Turns the bytes of one interval into a smoothed rate. */
#ifndef _TE_NEXTHOP_SAMPLE_H
#define _TE_NEXTHOP_SAMPLE_H

#include <linux/math64.h>
#include <linux/time64.h>
#include <teplane.h>

#include "rate.h"

struct te_sample {
	u64 us;				/* the sample's length, never 0 */
	unsigned long intervals;	/* how many intervals it spans, never 0 */
	u32 weight;			/* in the moving average, of TEPLANE_WHOLE */
};

static inline s64 te_sample_rate(struct te_sample sample, u64 bytes)
{
	/* Avoid overflow: a port's count may span hours in which the set had no packet. */
	int excess = max(fls64(bytes) - 40, 0);

	return min_t(u64, div64_u64((bytes >> excess) * BITS_PER_BYTE * USEC_PER_SEC,
				    sample.us >> excess ?: 1), TE_LOAD_CAP);
}

/* A moving average. It rounds toward 0, so the rate of an idle next hop does reach 0. */
static inline s64 te_sample_smooth(struct te_sample sample, s64 past, s64 now)
{
	return div_s64(past * (TEPLANE_WHOLE - sample.weight) + now * sample.weight, TEPLANE_WHOLE);
}

#endif
