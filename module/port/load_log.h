/* SPDX-License-Identifier: GPL-2.0 */
/* Lets the sets that share a port, or a reported path, tell each other about the traffic that they
 * move. A smoothed load would show a move too late: by then every set would have made the same
 * move.
 */
#ifndef _TE_PORT_LOAD_LOG_H
#define _TE_PORT_LOAD_LOG_H

#include <linux/atomic.h>
#include <linux/jiffies.h>

/* @moved and @claims are running sums, and may wrap. */
struct te_load_log {
	atomic64_t moved;		/* bit/s moved here, less those moved away */
	atomic_t claims;		/* one for each sample in which a next hop wanted more */
	unsigned long moved_at;		/* in jiffies */
};

/* The sums as one next hop last read them, with its own additions since. */
struct te_load_cursor {
	u64 moved;
	u32 claims;
};

static inline struct te_load_cursor te_load_log_end(const struct te_load_log *log)
{
	return (struct te_load_cursor){ atomic64_read(&log->moved), atomic_read(&log->claims) };
}

static inline void te_load_log_add(struct te_load_log *log, struct te_load_cursor *cursor,
				   s64 change)
{
	WRITE_ONCE(log->moved_at, jiffies);
	atomic64_add(change, &log->moved);
	cursor->moved += change;
}

/* Returns the rate that other next hops have moved since the last call. */
static inline s64 te_load_log_read(const struct te_load_log *log, struct te_load_cursor *cursor)
{
	s64 change = atomic64_read(&log->moved) - cursor->moved;

	cursor->moved += change;
	return change;
}

/* Adds a claim if @wants is set. Returns the claims of other next hops since the last call. */
static inline u32 te_load_log_claim(struct te_load_log *log, struct te_load_cursor *cursor,
				    bool wants)
{
	u32 others = atomic_fetch_add(wants, &log->claims) - cursor->claims;

	cursor->claims += others + wants;
	return others;
}

#endif
