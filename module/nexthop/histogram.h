/* SPDX-License-Identifier: GPL-2.0 */
/* How a set's traffic is spread over the hash space. It tells an algorithm in advance how much
 * traffic a move will carry, however few the flows are.
 */
#ifndef _TE_NEXTHOP_HISTOGRAM_H
#define _TE_NEXTHOP_HISTOGRAM_H

#include <linux/bitmap.h>
#include <linux/percpu.h>

#include "sample.h"

#define TE_BIN_BITS	10
#define TE_BINS		BIT(TE_BIN_BITS)

struct te_histogram {
	unsigned long __percpu *bytes;	/* for each bin */
	DECLARE_BITMAP(live, TE_BINS);	/* the bins that a sample has to read */

	/* Under the lock of the set's load. */
	unsigned long seen[TE_BINS];
	u64 rates[TE_BINS];
};

int te_histogram_init(struct te_histogram *histogram);
void te_histogram_destroy(struct te_histogram *histogram);
void te_histogram_inherit(struct te_histogram *histogram, const struct te_histogram *old);
void te_histogram_sample(struct te_histogram *histogram, struct te_sample sample);

static inline unsigned int te_histogram_bin(u32 hash)
{
	return hash >> (32 - TE_BIN_BITS);
}

/* Returns the bin of @hash. */
static inline unsigned int te_histogram_count(struct te_histogram *histogram, u32 hash,
					      unsigned int bytes)
{
	unsigned int bin = te_histogram_bin(hash);

	__this_cpu_add(histogram->bytes[bin], bytes);
	if (unlikely(!test_bit(bin, histogram->live)))
		set_bit(bin, histogram->live);
	return bin;
}

#endif
