/* SPDX-License-Identifier: GPL-2.0 */
/* Per-CPU counters. Writers run with bottom halves off. */
#ifndef _TE_LIB_COUNTERS_H
#define _TE_LIB_COUNTERS_H

#include <linux/u64_stats_sync.h>
#include <teplane.h>

#include "memory.h"

struct te_amount {
	u64 packets;
	u64 bytes;
};

struct te_traffic {
	u64_stats_t packets;
	u64_stats_t bytes;
	struct u64_stats_sync syncp;
} __aligned(2 * sizeof(u64));

/* A device's counters. The drop reasons come first, with their numbers from enum teplane_drop. */
enum te_stat {
	TE_STAT_ICMP_SENT = __TEPLANE_DROP_COUNT,
	TE_STAT_ICMP_LIMITED,
	TE_STAT_REQUESTS,
	TE_STAT_REPLIES,
	TE_STAT_UNANSWERED,
	TE_STAT_LOOPS,
	TE_STAT_COUNT
};

struct te_stats {
	u64_stats_t count[TE_STAT_COUNT];
	struct u64_stats_sync syncp;
};

struct te_traffic __percpu *te_traffic_alloc_array(unsigned int count);
void te_traffic_clear(struct te_traffic __percpu *traffic);
void te_traffic_copy(struct te_traffic __percpu *to, const struct te_traffic __percpu *from);
struct te_amount te_traffic_reset(struct te_traffic __percpu *traffic);
struct te_amount te_traffic_sum(const struct te_traffic __percpu *traffic);
unsigned long __percpu *te_counters_alloc(unsigned int count);
unsigned long te_counter_sum(const unsigned long __percpu *counter);
struct pcpu_sw_netstats __percpu *te_netstats_alloc(void);
struct te_stats __percpu *te_stats_alloc(void);
u64 te_stats_sum(const struct te_stats __percpu *stats, unsigned int which);
void te_stats_reset(struct te_stats __percpu *stats);

static inline struct te_traffic __percpu *te_traffic_alloc(void)
{
	return te_traffic_alloc_array(1);
}

static inline void te_traffic_add(struct te_traffic __percpu *traffic, u64 packets, u64 bytes)
{
	struct te_traffic *mine = this_cpu_ptr(traffic);

	u64_stats_update_begin(&mine->syncp);
	u64_stats_add(&mine->packets, packets);
	u64_stats_add(&mine->bytes, bytes);
	u64_stats_update_end(&mine->syncp);
}

static inline void te_stats_add(struct te_stats __percpu *stats, unsigned int which, u64 n)
{
	struct te_stats *mine = this_cpu_ptr(stats);

	u64_stats_update_begin(&mine->syncp);
	u64_stats_add(&mine->count[which], n);
	u64_stats_update_end(&mine->syncp);
}

#endif
