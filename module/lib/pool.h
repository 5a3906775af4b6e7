/* SPDX-License-Identifier: GPL-2.0 */
/* A pool of counters for next hops, allocated in blocks. One call of the per-CPU allocator
 * takes longer than all the rest of adding a route.
 */
#ifndef _TE_LIB_POOL_H
#define _TE_LIB_POOL_H

#include "counters.h"

struct te_pool_block;

struct te_pool {
	spinlock_t lock;		/* guards the list and each block's @free */
	struct list_head blocks;	/* the blocks that have a free counter */
};

void te_pool_init(struct te_pool *pool);
struct te_traffic __percpu *te_pool_take(struct te_pool *pool, struct te_pool_block **from);
void te_pool_return(struct te_pool_block *block, struct te_traffic __percpu *traffic);

#endif
