/* SPDX-License-Identifier: GPL-2.0 */
/* follow-kernel: a copy of the kernel's main table, among the routes and behind our own.
 *
 * Every prefix of that table has a mirrored route. One that cannot be copied exactly leaves its
 * packets to the stack, so that no shorter prefix takes them. When the main table is not all that
 * decides, or cannot be had whole, the family has no mirrored route at all.
 *
 * The kernel announces changes in atomic context. They are queued, and carried out under RTNL.
 */
#ifndef _TE_FIBSYNC_MIRROR_H
#define _TE_FIBSYNC_MIRROR_H

#include "nexthop/tuning.h"
#include "port/device.h"
#include "route/lpm.h"

struct te_fib_route;

struct te_mirror_family {
	/* Under the mirror's lock. Writing the state takes RTNL too. */
	enum teplane_mirror state;
	struct list_head changes;	/* oldest first */
	unsigned int change_count;
	bool outdated;			/* in a way that the changes do not tell */

	struct te_lpm locals;		/* the local table's, which hide the main table's */
	unsigned long retry_at;		/* after a failure */
	unsigned int failures;
};

/* RTNL, but for what the lock guards. */
struct te_mirror {
	bool on;
	enum teplane_algo algo;
	enum teplane_hash hash;
	struct te_tuning tuning;
	struct rhltable sets;		/* see sets.h */
	u32 seed;			/* for their hashes */

	spinlock_t lock;		/* guards part of each family */
	struct te_mirror_family families[TE_FAMILIES];
};

/* Any context but a hard interrupt. */
void te_mirror_queue(struct te_device *te, enum te_family family, struct te_fib_route *change);
void te_mirror_reload(struct te_device *te);
bool te_mirror_take(struct te_mirror *mirror, enum te_family family, struct list_head *changes);

#endif
