// SPDX-License-Identifier: GPL-2.0
#include <linux/fault-inject.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "device.h"
#include "memory.h"

/* Neither fault injection nor kmemleak covers the per-CPU allocator. */
static atomic_long_t te_percpu_count;

static bool te_percpu_should_fail(void)
{
#ifdef CONFIG_FAULT_INJECTION
	/* With no probability, only a task's fail-nth applies. */
	static struct fault_attr never;

	return should_fail(&never, 0);
#else
	return false;
#endif
}

void __percpu *te_percpu_adopt(void __percpu *fresh)
{
	if (!fresh || te_percpu_should_fail()) {
		free_percpu(fresh);
		return NULL;
	}
	atomic_long_inc(&te_percpu_count);
	return fresh;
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

/* Any context. Whoever made the device pays, and GFP_ATOMIC would take them past their limit. */
void *te_zalloc_for_packet(const struct te_device *te, size_t size)
{
	struct mem_cgroup *old = set_active_memcg(te->memcg);
	void *ptr = kzalloc(size, GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN);

	set_active_memcg(old);
	return ptr;
}
