/* SPDX-License-Identifier: GPL-2.0 */
/* The destinations that belong to the kernel. Connected subnets are claimed in the route table. The
 * router's own addresses would make that table's tries deeper, so they have tries of their own,
 * behind a hash filter.
 */
#ifndef _TE_ROUTE_LOCAL_H
#define _TE_ROUTE_LOCAL_H

#include <linux/atomic.h>
#include <linux/bitmap.h>
#include <linux/hash.h>
#include <linux/list.h>

#include "lpm.h"

#define TE_LOCAL_FILTER_ORDER	12
#define TE_LOCAL_FILTER_BITS	BIT(TE_LOCAL_FILTER_ORDER)

struct te_device;

struct te_local {
	atomic_t changes;		/* notified, but not in the tables yet */
	struct te_lpm addresses[TE_FAMILIES];
	DECLARE_BITMAP(filter, TE_LOCAL_FILTER_BITS);
	struct list_head claims;
	unsigned int routes[TE_FAMILIES];	/* the prefixes that the mirror claims as local */
};

void te_local_init(struct te_local *local);
int te_local_sync(struct te_device *te);
void te_local_clear(struct te_device *te);
void te_local_changed(struct te_device *te);
int te_local_claim(struct te_device *te, enum te_family family, const struct te_prefix *prefix);
void te_local_unclaim(struct te_device *te, enum te_family family, const struct te_prefix *prefix);

static inline bool te_local_is_stale(const struct te_local *local)
{
	return atomic_read_acquire(&local->changes);
}

static inline unsigned int te_local_bit_ipv4(__be32 addr)
{
	return hash_32((__force u32)addr, TE_LOCAL_FILTER_ORDER);
}

static inline unsigned int te_local_bit_ipv6(const struct in6_addr *addr)
{
	return te_local_bit_ipv4(addr->s6_addr32[1] ^ addr->s6_addr32[3]);
}

/* True for the router's own addresses, including broadcast and anycast ones. Rarely true for
 * others.
 */
static inline bool te_local_may_own(const struct te_local *local, unsigned int bit)
{
	return test_bit(bit, local->filter);
}

#endif
