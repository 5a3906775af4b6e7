// SPDX-License-Identifier: GPL-2.0
#include "counters.h"

struct te_traffic __percpu *te_traffic_alloc_array(unsigned int count)
{
	struct te_traffic __percpu *traffic = te_percpu_array(struct te_traffic, count);
	unsigned int i;
	int cpu;

	if (!traffic)
		return NULL;
	for_each_possible_cpu(cpu)
		for (i = 0; i < count; i++)
			u64_stats_init(&per_cpu_ptr(traffic + i, cpu)->syncp);
	return traffic;
}

/* @traffic must be out of reach of new packets. A packet that is in flight may still be counted. */
void te_traffic_clear(struct te_traffic __percpu *traffic)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		u64_stats_set(&per_cpu_ptr(traffic, cpu)->packets, 0);
		u64_stats_set(&per_cpu_ptr(traffic, cpu)->bytes, 0);
	}
}

struct te_amount te_traffic_sum(const struct te_traffic __percpu *traffic)
{
	struct te_amount sum = {};
	int cpu;

	for_each_possible_cpu(cpu) {
		const struct te_traffic *one = per_cpu_ptr(traffic, cpu);
		unsigned int start;
		u64 packets, bytes;

		do {
			start = u64_stats_fetch_begin(&one->syncp);
			packets = u64_stats_read(&one->packets);
			bytes = u64_stats_read(&one->bytes);
		} while (u64_stats_fetch_retry(&one->syncp, start));
		sum.packets += packets;
		sum.bytes += bytes;
	}
	return sum;
}

/* Adds what @from has counted so far to @to. */
void te_traffic_copy(struct te_traffic __percpu *to, const struct te_traffic __percpu *from)
{
	struct te_amount sum = te_traffic_sum(from);

	local_bh_disable();
	te_traffic_add(to, sum.packets, sum.bytes);
	local_bh_enable();
}

/* Takes the sum off this CPU's counter, and returns it. Other CPUs may be counting, so their
 * counters cannot be written.
 */
struct te_amount te_traffic_reset(struct te_traffic __percpu *traffic)
{
	struct te_amount sum = te_traffic_sum(traffic);
	struct te_traffic *mine;

	local_bh_disable();
	mine = this_cpu_ptr(traffic);
	u64_stats_update_begin(&mine->syncp);
	u64_stats_set(&mine->packets, u64_stats_read(&mine->packets) - sum.packets);
	u64_stats_set(&mine->bytes, u64_stats_read(&mine->bytes) - sum.bytes);
	u64_stats_update_end(&mine->syncp);
	local_bh_enable();
	return sum;
}

/* Plain counters, which may wrap. Only the difference of two readings is meaningful. */
unsigned long __percpu *te_counters_alloc(unsigned int count)
{
	return te_percpu_array(unsigned long, count);
}

unsigned long te_counter_sum(const unsigned long __percpu *counter)
{
	unsigned long sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(*per_cpu_ptr(counter, cpu));
	return sum;
}

struct te_stats __percpu *te_stats_alloc(void)
{
	struct te_stats __percpu *stats = te_percpu_array(struct te_stats, 1);
	int cpu;

	if (stats)
		for_each_possible_cpu(cpu)
			u64_stats_init(&per_cpu_ptr(stats, cpu)->syncp);
	return stats;
}

struct pcpu_sw_netstats __percpu *te_netstats_alloc(void)
{
	struct pcpu_sw_netstats __percpu *stats = te_percpu_array(struct pcpu_sw_netstats, 1);
	int cpu;

	if (stats)
		for_each_possible_cpu(cpu)
			u64_stats_init(&per_cpu_ptr(stats, cpu)->syncp);
	return stats;
}

u64 te_stats_sum(const struct te_stats __percpu *stats, unsigned int which)
{
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu) {
		const struct te_stats *one = per_cpu_ptr(stats, cpu);
		unsigned int start;
		u64 count;

		do {
			start = u64_stats_fetch_begin(&one->syncp);
			count = u64_stats_read(&one->count[which]);
		} while (u64_stats_fetch_retry(&one->syncp, start));
		sum += count;
	}
	return sum;
}

/* As te_traffic_reset(). */
void te_stats_reset(struct te_stats __percpu *stats)
{
	unsigned int which;

	for (which = 0; which < TE_STAT_COUNT; which++) {
		u64 sum = te_stats_sum(stats, which);
		struct te_stats *mine;

		local_bh_disable();
		mine = this_cpu_ptr(stats);
		u64_stats_update_begin(&mine->syncp);
		u64_stats_set(&mine->count[which], u64_stats_read(&mine->count[which]) - sum);
		u64_stats_update_end(&mine->syncp);
		local_bh_enable();
	}
}
