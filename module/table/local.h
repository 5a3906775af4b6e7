/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the router's own addresses and connected subnets in the route table,
 * so that one lookup also tells what belongs to the stack.
 */
#ifndef _TE_TABLE_LOCAL_H
#define _TE_TABLE_LOCAL_H

#include <linux/atomic.h>
#include <linux/bitmap.h>
#include <linux/hash.h>
#include <linux/list.h>

#define TE_LOCAL_FILTER_ORDER	10
#define TE_LOCAL_FILTER_BITS	BIT(TE_LOCAL_FILTER_ORDER)

struct te_device;

struct te_local {
	atomic_t changes;		/* that the route table does not have yet */
	DECLARE_BITMAP(filter, TE_LOCAL_FILTER_BITS);
	struct list_head claims;
};

void te_local_init(struct te_local *local);
int te_local_sync(struct te_device *te);
void te_local_clear(struct te_device *te);
int te_local_register(void);
void te_local_unregister(void);

static inline bool te_local_is_stale(const struct te_local *local)
{
	return atomic_read(&local->changes);
}

static inline unsigned int te_local_filter_bit(__be32 addr)
{
	return hash_32((__force u32)addr, TE_LOCAL_FILTER_ORDER);
}

/* False for nearly every address but the router's own and its broadcast ones. */
static inline bool te_local_may_own_ipv4(const struct te_local *local, __be32 addr)
{
	return test_bit(te_local_filter_bit(addr), local->filter);
}

#endif
