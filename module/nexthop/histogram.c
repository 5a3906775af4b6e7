// SPDX-License-Identifier: GPL-2.0
#include "histogram.h"
#include "lib/counters.h"

int te_histogram_init(struct te_histogram *histogram)
{
	histogram->bytes = te_counters_alloc(TE_BINS);
	return histogram->bytes ? 0 : -ENOMEM;
}

void te_histogram_destroy(struct te_histogram *histogram)
{
	te_percpu_free(histogram->bytes);
}

/* The new counters start at 0. So @seen starts below 0 by the bytes that @old has not yet sampled,
 * and the next sample includes them.
 */
void te_histogram_inherit(struct te_histogram *histogram, const struct te_histogram *old)
{
	unsigned int bin;

	bitmap_copy(histogram->live, old->live, TE_BINS);
	for_each_set_bit(bin, histogram->live, TE_BINS) {
		histogram->seen[bin] = old->seen[bin] - te_counter_sum(old->bytes + bin);
		histogram->rates[bin] = old->rates[bin];
	}
}

void te_histogram_sample(struct te_histogram *histogram, struct te_sample sample)
{
	unsigned int bin;

	for_each_set_bit(bin, histogram->live, TE_BINS) {
		unsigned long bytes = te_counter_sum(histogram->bytes + bin) - histogram->seen[bin];

		/* A packet that races with this is counted once the bin's next packet sets the bit
		 * again.
		 */
		if (!bytes && !histogram->rates[bin])
			clear_bit(bin, histogram->live);
		histogram->seen[bin] += bytes;
		histogram->rates[bin] = te_sample_smooth(sample, histogram->rates[bin],
							 te_sample_rate(sample, bytes));
	}
}
