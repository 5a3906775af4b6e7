// SPDX-License-Identifier: GPL-2.0
#include <linux/fault-inject.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "memory.h"

/* It is not enough that our own allocations fail cleanly: if they took the last free page, the
 * next process to need one would be killed. So they leave a part of the memory alone.
 */
#define TE_RESERVE_PARTS	16
#define TE_MAX_RESERVE		(SZ_256M / PAGE_SIZE)

/* The per-CPU allocator ignores __GFP_RETRY_MAYFAIL. Only __GFP_NORETRY keeps it from killing. */
#define TE_PERCPU_GFP (GFP_KERNEL_ACCOUNT | __GFP_NORETRY | __GFP_NOWARN)

/* kmemleak does not cover per-CPU memory, so the allocations are counted here. */
static atomic_long_t te_percpu_count;

static bool te_system_has_room(size_t size)
{
	long reserve = min_t(long, totalram_pages() / TE_RESERVE_PARTS, TE_MAX_RESERVE);

	return si_mem_available() > reserve + (long)(size / PAGE_SIZE);
}

void *te_zalloc(size_t size)
{
	return te_system_has_room(size) ? kvzalloc(size, TE_GFP) : NULL;
}

void *te_zalloc_nowait(struct mem_cgroup *memcg, size_t size)
{
	struct mem_cgroup *old;
	void *ptr;

	if (!te_system_has_room(size))
		return NULL;
	/* GFP_ATOMIC would be allowed past the cgroup's limit. */
	old = set_active_memcg(memcg);
	ptr = kzalloc(size, GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN);
	set_active_memcg(old);
	return ptr;
}

/* The per-CPU allocator has no fault injection of its own. */
static bool te_percpu_should_fail(void)
{
#ifdef CONFIG_FAULT_INJECTION
	/* With a probability of 0, only the task's fail-nth applies. */
	static struct fault_attr never;

	return should_fail(&never, 0);
#else
	return false;
#endif
}

void __percpu *te_percpu_alloc(size_t size, size_t align)
{
	void __percpu *ptr;

	if (!te_system_has_room(size * num_possible_cpus()) || te_percpu_should_fail())
		return NULL;
	ptr = __alloc_percpu_gfp(size, align, TE_PERCPU_GFP);
	if (ptr)
		atomic_long_inc(&te_percpu_count);
	return ptr;
}

void te_percpu_free(void __percpu *ptr)
{
	if (ptr)
		atomic_long_dec(&te_percpu_count);
	free_percpu(ptr);
}

void te_percpu_check_leaks(void)
{
	WARN_ON(atomic_long_read(&te_percpu_count));
}
