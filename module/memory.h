/* SPDX-License-Identifier: GPL-2.0 */
/* How memory is charged, and the checks that the kernel lacks for per-CPU memory. */
#ifndef _TE_MEMORY_H
#define _TE_MEMORY_H

#include <linux/netdevice.h>

/* Charged to the caller. With no memory left a request is refused, and no process is killed. */
#define TE_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

struct te_device;

void __percpu *te_percpu_adopt(void __percpu *fresh);
void te_percpu_free(void __percpu *ptr);
void te_percpu_check_leaks(void);

/* These two are zeroed. */
#define te_percpu_array(type, count) \
	((typeof(type) __percpu *)te_percpu_adopt( \
		__alloc_percpu_gfp((count) * sizeof(type), __alignof__(type), TE_GFP)))
#define te_percpu_stats(type) \
	((type __percpu *)te_percpu_adopt(__netdev_alloc_pcpu_stats(type, TE_GFP)))

void *te_zalloc_for_packet(const struct te_device *te, size_t size);

#endif
