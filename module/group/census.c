// SPDX-License-Identifier: GPL-2.0
#include "census.h"
#include "counters.h"

int te_census_init(struct te_census *census)
{
	census->bytes = te_counters_alloc(TE_BINS);
	return census->bytes ? 0 : -ENOMEM;
}

void te_census_destroy(struct te_census *census)
{
	te_percpu_free(census->bytes);
}

/* The new counters start at 0, so what @old has not yet sampled is carried as a debt. */
void te_census_inherit(struct te_census *census, const struct te_census *old)
{
	unsigned int bin;

	bitmap_copy(census->live, old->live, TE_BINS);
	for_each_set_bit(bin, census->live, TE_BINS) {
		census->seen[bin] = old->seen[bin] - te_counter_sum(old->bytes + bin);
		census->rates[bin] = old->rates[bin];
	}
}

void te_census_sample(struct te_census *census, struct te_sample sample)
{
	unsigned int bin;

	for_each_set_bit(bin, census->live, TE_BINS) {
		unsigned long bytes = te_counter_sum(census->bytes + bin) - census->seen[bin];

		/* A packet that this misses is counted with the bin's next one. */
		if (!bytes && !census->rates[bin])
			clear_bit(bin, census->live);
		census->seen[bin] += bytes;
		census->rates[bin] = te_sample_smooth(sample, census->rates[bin],
						      te_sample_rate(sample, bytes));
	}
}
