/* SPDX-License-Identifier: GPL-2.0 */
/* A device's counters for next hops. It gets them from the per-CPU allocator by the block, as
 * that takes longer over one small allocation than all the rest of adding a route.
 */
#ifndef _TE_POOL_H
#define _TE_POOL_H

#include "counters.h"

struct te_pool_block;

struct te_pool {
	spinlock_t lock;		/* for the list and the blocks' maps */
	struct list_head blocks;	/* those with room */
};

void te_pool_init(struct te_pool *pool);
struct te_traffic __percpu *te_pool_take(struct te_pool *pool, struct te_pool_block **from);
void te_pool_return(struct te_pool_block *block, struct te_traffic __percpu *traffic);

#endif
