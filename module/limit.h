/* SPDX-License-Identifier: GPL-2.0 */
/* A lock-free rate limit that writes nothing while it refuses. */
#ifndef _TE_LIMIT_H
#define _TE_LIMIT_H

#include <linux/atomic.h>
#include <linux/timekeeping.h>

struct te_limit {
	atomic64_t paid_until;	/* when the events so far would end, at the steady rate */
};

static inline bool te_limit_allow(struct te_limit *limit, u32 per_second, u32 burst)
{
	s64 until = atomic64_read(&limit->paid_until);
	s64 cost = NSEC_PER_SEC / per_second;
	s64 now = ktime_get_coarse_ns();

	do {
		if (until - now >= burst * cost)
			return false;
	} while (!atomic64_try_cmpxchg(&limit->paid_until, &until, max(until, now) + cost));
	return true;
}

#endif
