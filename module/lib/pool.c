// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "pool.h"

struct te_pool_block {
	struct te_traffic __percpu *traffic;	/* one for each bit of @free */
	unsigned long free;
	struct te_pool *pool;
	struct list_head node;
};

void te_pool_init(struct te_pool *pool)
{
	spin_lock_init(&pool->lock);
	INIT_LIST_HEAD(&pool->blocks);
}

static void te_pool_block_free(struct te_pool_block *block)
{
	te_percpu_free(block->traffic);
	kfree(block);
}

static struct te_pool_block *te_pool_block_alloc(struct te_pool *pool)
{
	struct te_pool_block *block = te_zalloc(sizeof(*block));

	if (!block)
		return NULL;
	block->traffic = te_traffic_alloc_array(BITS_PER_LONG);
	block->free = ~0UL;
	block->pool = pool;
	if (block->traffic)
		return block;
	te_pool_block_free(block);
	return NULL;
}

/* Returns zeroed counters and sets *@from, or returns NULL. May sleep. */
struct te_traffic __percpu *te_pool_take(struct te_pool *pool, struct te_pool_block **from)
{
	struct te_traffic __percpu *traffic;
	struct te_pool_block *block;

	spin_lock_bh(&pool->lock);
	block = list_first_entry_or_null(&pool->blocks, struct te_pool_block, node);
	if (!block) {
		spin_unlock_bh(&pool->lock);
		block = te_pool_block_alloc(pool);
		if (!block)
			return NULL;
		spin_lock_bh(&pool->lock);
		list_add(&block->node, &pool->blocks);
	}
	traffic = block->traffic + __ffs(block->free);
	block->free &= block->free - 1;
	if (!block->free)
		list_del(&block->node);
	spin_unlock_bh(&pool->lock);

	te_traffic_clear(traffic);
	*from = block;
	return traffic;
}

/* @traffic must be out of reach of all packets. Does not sleep. */
void te_pool_return(struct te_pool_block *block, struct te_traffic __percpu *traffic)
{
	struct te_pool *pool = block->pool;
	bool unused;

	spin_lock_bh(&pool->lock);
	if (!block->free)
		list_add_tail(&block->node, &pool->blocks);
	block->free |= BIT(traffic - block->traffic);
	unused = block->free == ~0UL;
	if (unused)
		list_del(&block->node);
	spin_unlock_bh(&pool->lock);

	if (unused)
		te_pool_block_free(block);
}
