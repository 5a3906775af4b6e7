/* SPDX-License-Identifier: GPL-2.0 */
/* All of the module's tables get their memory here. An allocation is charged to the caller's
 * cgroup. It fails while memory is short, so that it never sets off the OOM killer. One that may
 * sleep also fails if it would leave the cgroup's processes no room.
 */
#ifndef _TE_LIB_MEMORY_H
#define _TE_LIB_MEMORY_H

#include <linux/netdevice.h>
#include <linux/rhashtable-types.h>

/* For what is freed before its request ends, and for the kernel's containers. */
#define TE_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* May sleep. Above PAGE_SIZE, the result needs kvfree(). */
void *te_zalloc(size_t size);
/* The same, but it does not check the reserve. So it is only for a smaller part of an object that
 * te_zalloc() has just found room for.
 */
void *te_zalloc_part(size_t size);
/* Any context. Charges @memcg, as a packet has no cgroup of its own. */
void *te_zalloc_nowait(struct mem_cgroup *memcg, size_t size);
/* Any context. Whether @table may be given another entry. */
bool te_hash_has_room(const struct rhashtable *table);

/* May sleep. The memory is zeroed. */
void __percpu *te_percpu_alloc(size_t size, size_t align);
void te_percpu_free(void __percpu *ptr);
void te_percpu_check_leaks(void);

#define te_percpu_array(type, count) \
	((typeof(type) __percpu *)te_percpu_alloc((count) * sizeof(type), __alignof__(type)))

#endif
