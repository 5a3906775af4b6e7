/* SPDX-License-Identifier: GPL-2.0 */
/* How a group's traffic lies in the hash space. With it an algorithm knows what a move will
 * carry before it makes it, however few the flows are.
 */
#ifndef _TE_GROUP_CENSUS_H
#define _TE_GROUP_CENSUS_H

#include <linux/bitmap.h>
#include <linux/percpu.h>

#include "sample.h"

#define TE_BIN_BITS	10
#define TE_BINS		BIT(TE_BIN_BITS)

struct te_census {
	unsigned long __percpu *bytes;	/* for each bin */
	DECLARE_BITMAP(live, TE_BINS);	/* those that a sample has to look at */

	/* Under the lock of the set's load. */
	unsigned long seen[TE_BINS];
	u64 rates[TE_BINS];
};

int te_census_init(struct te_census *census);
void te_census_destroy(struct te_census *census);
void te_census_inherit(struct te_census *census, const struct te_census *old);
void te_census_sample(struct te_census *census, struct te_sample sample);

static __always_inline unsigned int te_census_bin(u32 hash)
{
	return hash >> (32 - TE_BIN_BITS);
}

/* Returns the bin of @hash. */
static __always_inline unsigned int te_census_count(struct te_census *census, u32 hash,
						    unsigned int bytes)
{
	unsigned int bin = te_census_bin(hash);

	__this_cpu_add(census->bytes[bin], bytes);
	if (unlikely(!test_bit(bin, census->live)))
		set_bit(bin, census->live);
	return bin;
}

#endif
