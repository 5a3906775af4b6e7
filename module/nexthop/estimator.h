/* SPDX-License-Identifier: GPL-2.0 */
/* The load of one next hop: its own traffic, plus the other traffic on its port or in a report. */
#ifndef _TE_NEXTHOP_ESTIMATOR_H
#define _TE_NEXTHOP_ESTIMATOR_H

#include "port/load_log.h"
#include "sample.h"
#include "tuning.h"

struct te_report;

/* Rates are in bit/s. */
struct te_estimator {
	u64 rate;			/* the next hop's last known rate; never 0 */
	u64 own;
	u64 latest;			/* @own, not smoothed */
	s64 other;			/* below 0 if a report says that the path carries less */
	struct te_load_cursor port_cursor;

	struct te_report *report;	/* set once, with RTNL held as well */
	struct te_load_cursor report_cursor;
	s64 reported;			/* takes the place of the port's other traffic */
	u64 report_ends;		/* in jiffies */

	/* The counters as of the last sample. */
	u64 sent;
	u64 port_sent;
	unsigned long headers;
	u64 fresh;			/* what that sample added to @sent */
};

struct te_load {
	struct te_tuning tuning;
	unsigned long __percpu *headers;	/* for each next hop; see te_load_count() */
	unsigned long period;
	unsigned long sampled;			/* in jiffies, as is @period */
	/* All the next hops share one port. Each then leaves out the traffic of the others, or they
	 * would all read the same load.
	 */
	bool one_port;

	/* Guards the rest, and the algorithm's state. */
	spinlock_t lock ____cacheline_aligned_in_smp;
	ktime_t sampled_at;
	struct te_estimator estimators[];
};

/* te_report_get() and te_report_put() accept NULL, and do not sleep. */
struct te_report *te_report_alloc(void);
struct te_report *te_report_get(struct te_report *report);
void te_report_put(struct te_report *report);

/* RTNL. See te_load_start(). */
void te_estimator_start(const struct te_hop *hop, const struct te_hopset *old);

/* These need the lock of the set's load, and RCU or RTNL. */
void te_estimator_follow(const struct te_hop *hop);
void te_estimator_shift(const struct te_hop *hop, s64 change);
void te_estimator_sample(const struct te_hop *hop, struct te_sample sample);
u32 te_estimator_claim(const struct te_hop *hop, bool wants);
void te_estimator_report(const struct te_hop *hop, struct te_report *report, u32 level, u32 ms);

static inline struct te_estimator *te_hop_estimator(const struct te_hop *hop)
{
	return &hop->set->load->estimators[hop - hop->set->hops];
}

static inline bool te_estimator_is_reported(const struct te_estimator *est)
{
	return est->report && time_before64(get_jiffies_64(), est->report_ends);
}

static inline u64 te_estimator_load(const struct te_estimator *est)
{
	return max_t(s64, est->own + est->other, 0);
}

/* @load as a fraction of the rate, in parts of TEPLANE_WHOLE. */
static inline u32 te_estimator_level(const struct te_estimator *est, u64 load)
{
	return min_t(u64, div64_u64(load * TEPLANE_WHOLE, est->rate), S32_MAX);
}

static inline u64 te_estimator_part(const struct te_estimator *est, u32 level)
{
	return div_u64(est->rate * level, TEPLANE_WHOLE);
}

#endif
