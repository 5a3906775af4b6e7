/* SPDX-License-Identifier: GPL-2.0 */
/* Locks, RCU, atomics and per-CPU data, for a single thread. */
#ifndef _TE_STUB_SMP_H
#define _TE_STUB_SMP_H

#include <linux/kernel.h>

typedef int atomic_t;
typedef s64 atomic64_t;
typedef u64 u64_stats_t;
typedef bool spinlock_t;

struct u64_stats_sync {};
struct rcu_head {};

#define READ_ONCE(x)			(x)
#define WRITE_ONCE(x, value)		((x) = (value))
#define data_race(x)			(x)	/* there is no other thread */
#define smp_load_acquire(p)		(*(p))	/* there is nothing to order */
#define this_cpu_ptr(p)			(p)

#define rcu_access_pointer(p)		(p)
#define rcu_dereference(p)		(p)
#define rcu_dereference_bh(p)		(p)
#define rcu_dereference_rtnl(p)		(p)
#define rtnl_dereference(p)		(p)
#define rcu_read_lock()
#define rcu_read_unlock()
#define local_bh_disable()
#define local_bh_enable()

#define spin_lock(lock)			(CHECK(!*(lock)), *(lock) = true)
#define spin_unlock(lock)		(CHECK(*(lock)), *(lock) = false)

#define atomic_read(p)			(*(p))
#define atomic_read_acquire(p)		(*(p))
#define atomic_fetch_add(n, p)		__sync_fetch_and_add(p, n)
#define atomic_inc_return(p)		__sync_add_and_fetch(p, 1)
#define atomic64_read(p)		(*(p))
#define atomic64_add(n, p)		(*(p) += (n))
#define atomic64_try_cmpxchg(p, old, x)	__sync_bool_compare_and_swap(p, *(old), x)

#define u64_stats_update_begin(sync)
#define u64_stats_update_end(sync)
#define u64_stats_add(p, n)		(*(p) += (n))

#endif
