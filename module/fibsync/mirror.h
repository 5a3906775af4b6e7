/* SPDX-License-Identifier: GPL-2.0 */
/* follow-kernel: a copy of the kernel's main table, or of a VRF's. While it is off, the copy has
 * only the routes that make addresses the router's own.
 *
 * Every prefix of the table has a mirrored route. If the kernel's route cannot be copied exactly,
 * the mirrored route leaves its packets to the kernel, so that no shorter prefix takes them.
 *
 * The kernel announces changes in any context. Each is queued, and its prefix is noted as stale.
 * The work item of sync.c then applies them.
 */
#ifndef _TE_FIBSYNC_MIRROR_H
#define _TE_FIBSYNC_MIRROR_H

#include "fib.h"
#include "nexthop/tuning.h"
#include "port/device.h"

struct te_rib;

struct te_mirror_family {
	/* Under the mirror's lock. Writing @rib takes RTNL too. */
	struct te_rib *rib;		/* NULL between loads */
	struct list_head queue;		/* oldest first */
	unsigned int queued;
	bool restart;			/* @rib is to be replaced */
	bool reconsider;		/* the ports or the settings have changed */
	u64 requested;			/* the ticket of the oldest work that has not begun, or 0 */
	u64 begun;			/* that of the work in progress, or 0 */

	struct list_head batch;		/* the changes that are being applied */
	bool reported;			/* the rib's news have been made due for @batch */
	struct list_head claims;	/* those of retired ribs */
	struct te_rib *retired;		/* is freed before another is loaded */
	bool had_local;			/* a retired rib had routes of the local table */
	bool loading;			/* from a restart until the load has ended or failed */
	enum teplane_mirror failure;	/* why there is no rib, or 0 */
	enum teplane_mirror state;	/* as it was last announced */
	unsigned long retry_at;		/* after a failure */
	unsigned int failures;
};

/* Guarded by RTNL, except for what @lock guards. */
struct te_mirror {
	struct te_device *te;
	bool on;
	enum teplane_algo algo;
	enum teplane_hash hash;
	struct te_tuning tuning;
	struct rhltable sets;		/* see sets.h */
	u32 last_set_id;
	u32 seed;			/* for the hashes of @sets */

	spinlock_t lock;		/* guards @stopped, and part of each family */
	bool stopped;
	struct te_mirror_family families[TE_FAMILIES];
	struct list_head busy;		/* in the list of those that have work */
};

#endif
