/* SPDX-License-Identifier: GPL-2.0 */
/* A lock-free rate limit (GCRA). It writes nothing for an event that it refuses. */
#ifndef _TE_LIB_LIMIT_H
#define _TE_LIB_LIMIT_H

#include <linux/atomic.h>
#include <linux/timekeeping.h>

struct te_limit {
	atomic64_t next_ns;	/* the theoretical arrival time of the next event */
};

static inline bool te_limit_allow(struct te_limit *limit, u32 per_second, u32 burst)
{
	s64 until = atomic64_read(&limit->next_ns);
	s64 cost = NSEC_PER_SEC / per_second;
	s64 now = ktime_get_coarse_ns();

	do {
		if (until - now >= burst * cost)
			return false;
	} while (!atomic64_try_cmpxchg(&limit->next_ns, &until, max(until, now) + cost));
	return true;
}

#endif
