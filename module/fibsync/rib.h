/* SPDX-License-Identifier: GPL-2.0 */
/* One family's copy of the kernel's routes. All under RTNL, unless stated. No call works through
 * all the routes, so the caller can let go of RTNL often.
 *
 * Packets see the best route of each prefix. The others are chained behind it, since IPv4 does not
 * say which route takes over when the best one is deleted.
 */
#ifndef _TE_FIBSYNC_RIB_H
#define _TE_FIBSYNC_RIB_H

#include "info.h"
#include "loader.h"

struct te_rib {
	struct te_mirrored table;
	struct te_fib_scope scope;
	struct te_infos infos;		/* its @te is NULL once the device has gone */
	struct te_loader *loader;	/* until the kernel's tables have been read */
	unsigned int routes;		/* with those that are not the best */
	bool had_local;			/* one has been of the local table */

	/* An info that has changed, and those of its routes that have not been visited yet. */
	struct te_info *visited;
	struct list_head unvisited;
	/* Infos whose routes are to be announced: after the next batch, and after this one. */
	struct list_head news, due_news;

	/* Once it is retired. */
	struct list_head *claims;	/* takes its routes that claim their addresses */
	struct list_head unapplied;	/* the changes that were queued when it was retired */
	union {
		struct list_head node;	/* in the list of those whose device has gone */
		struct rcu_head rcu;
	};
};

struct te_rib *te_rib_create(struct te_device *te, const struct te_fib_scope *scope);
int te_rib_apply(struct te_rib *rib, const struct te_fib_change *change);
int te_rib_load_next(struct te_rib *rib);
int te_rib_settle_next(struct te_rib *rib);
bool te_rib_free_next(struct te_rib *rib);
void te_rib_orphan(struct te_rib *rib);
void te_rib_release_claims(struct te_device *te, enum te_family family, struct list_head *claims);
bool te_rib_has_route(const struct te_rib *rib, const struct te_fib_change *change);

static inline bool te_rib_is_settled(const struct te_rib *rib)
{
	return !rib->visited && list_empty(&rib->infos.dirty) && list_empty(&rib->due_news);
}

#endif
