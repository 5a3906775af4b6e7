// SPDX-License-Identifier: GPL-2.0
#include <linux/fault-inject.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "memory.h"

/* It is not enough that our own allocations fail cleanly: if they took the last free page, the
 * next process to need one would be killed. So they leave a part of the memory alone, and a part
 * of what the cgroup that pays for them may use.
 */
#define TE_RESERVE_PARTS	16
#define TE_MAX_RESERVE		(SZ_256M / PAGE_SIZE)
/* With a third more, this is the largest block that the page allocator has. */
#define TE_MAX_MEMCG_RESERVE	(3 * SZ_1M / PAGE_SIZE)

/* The per-CPU allocator ignores __GFP_RETRY_MAYFAIL. Only __GFP_NORETRY keeps it from killing. */
#define TE_PERCPU_GFP (GFP_KERNEL_ACCOUNT | __GFP_NORETRY | __GFP_NOWARN)

/* kmemleak does not cover per-CPU memory, so the allocations are counted here. */
static atomic_long_t te_percpu_count;

static bool te_system_has_room(size_t size)
{
	long reserve = min_t(long, totalram_pages() / TE_RESERVE_PARTS, TE_MAX_RESERVE);

	return si_mem_available() > reserve + (long)(size / PAGE_SIZE);
}

/* The largest reserve, in pages, that the paying cgroup or one above it has begun to use, or 0. */
static unsigned long te_memcg_reserve_in_use(void)
{
	unsigned long pages = 0;
#ifdef CONFIG_MEMCG
	struct mem_cgroup *payer = get_mem_cgroup_from_mm(NULL), *memcg;

	for (memcg = payer; memcg; memcg = parent_mem_cgroup(memcg)) {
		unsigned long limit = READ_ONCE(memcg->memory.max);
		unsigned long reserve = min(limit / TE_RESERVE_PARTS, TE_MAX_MEMCG_RESERVE);

		if (page_counter_read(&memcg->memory) + reserve > limit && mem_cgroup_online(memcg))
			pages = max(pages, reserve);
	}
	mem_cgroup_put(payer);
#endif
	return pages;
}

static bool te_try_pages(gfp_t gfp, unsigned int order)
{
	struct page *page = alloc_pages(gfp, order);

	if (page)
		__free_pages(page, order);
	return page;
}

/* A cgroup's usage includes its page cache, and only a charge lets a module reclaim that. So this
 * tries to charge the reserve, and a third more so that the next allocations need not. One block is
 * charged whole or not at all, where single pages would take the processes' room before failing.
 */
static bool te_memcg_has_room(void)
{
	unsigned long pages = te_memcg_reserve_in_use();
	unsigned int order;
	bool charged;
	void *ptr;

	if (!pages)
		return true;
	order = order_base_2(pages + pages / 3);
	if (te_try_pages(TE_GFP, order))
		return true;
	if (te_try_pages(TE_GFP & ~__GFP_ACCOUNT, order))
		return false;

	/* The cgroup was not the obstacle: memory is too fragmented for such a block. */
	ptr = __vmalloc(PAGE_SIZE << order, TE_GFP);
	charged = ptr;
	vfree(ptr);
	return charged;
}

void *te_zalloc(size_t size)
{
	void *ptr = te_system_has_room(size) ? kvzalloc(size, TE_GFP) : NULL;

	if (ptr && te_memcg_has_room())
		return ptr;
	kvfree(ptr);
	return NULL;
}

void *te_zalloc_part(size_t size)
{
	return kvzalloc(size, TE_GFP);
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

/* A table doubles when it is three quarters full. The kernel allocates the new one, and may invoke
 * the OOM killer for it.
 */
bool te_hash_has_room(const struct rhashtable *table)
{
	return te_system_has_room(3 * sizeof(void *) * atomic_read(&table->nelems));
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
	if (!ptr || !te_memcg_has_room()) {
		free_percpu(ptr);
		return NULL;
	}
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
