/* SPDX-License-Identifier: GPL-2.0 */
/* follow-kernel: a copy of the kernel's main table in our route table. For the same prefix, our own
 * routes win over a mirrored one.
 *
 * Every prefix of the main table has a mirrored route. If the kernel's route cannot be copied
 * exactly, the mirrored route leaves its packets to the kernel, so that no shorter prefix takes
 * them. A family has no mirrored routes at all if rules or IPsec policies also affect forwarding,
 * or if its table cannot be copied whole.
 *
 * The kernel announces changes in atomic context. They are queued, and applied under RTNL.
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
	bool outdated;			/* @changes is not enough: reload the whole table */

	struct te_lpm locals;		/* local-table prefixes, which hide main-table routes */
	unsigned long retry_at;		/* after a failure */
	unsigned int failures;
};

/* Guarded by RTNL, except for what @lock guards. */
struct te_mirror {
	bool on;
	enum teplane_algo algo;
	enum teplane_hash hash;
	struct te_tuning tuning;
	struct rhltable sets;		/* see sets.h */
	u32 last_set_id;
	u32 seed;			/* for the hashes of @sets */

	spinlock_t lock;		/* guards part of each family */
	struct te_mirror_family families[TE_FAMILIES];
};

/* Any context but a hard interrupt. */
bool te_mirror_lacks_memory(struct te_mirror *mirror, enum te_family family);
void te_mirror_queue(struct te_device *te, enum te_family family, struct te_fib_route *change);
void te_mirror_reload(struct te_device *te);
bool te_mirror_take(struct te_mirror *mirror, enum te_family family, struct list_head *changes);

#endif
