/* SPDX-License-Identifier: GPL-2.0 */
/* A clock that only the test moves. */
#ifndef _TE_STUB_JIFFIES_H
#define _TE_STUB_JIFFIES_H

#define HZ			1000
#define MSEC_PER_SEC		1000L
#define USEC_PER_SEC		1000000L
#define NSEC_PER_SEC		1000000000L

extern unsigned long jiffies;

#define msecs_to_jiffies(ms)	((unsigned long)(ms))
#define time_after(a, b)	((long)((b) - (a)) < 0)
#define time_before(a, b)	time_after(b, a)
#define ktime_get()		((s64)jiffies * (NSEC_PER_SEC / HZ))
#define ktime_get_coarse_ns()	ktime_get()
/* It stands still, so that a packet is stamped alike each time it is sent. */
#define ktime_get_real()	NSEC_PER_SEC
#define ktime_to_ms(ns)		((ns) / (NSEC_PER_SEC / 1000))

#endif
