/* SPDX-License-Identifier: GPL-2.0 */
/* The mirror's copy of each struct te_fib_info that routes use, with the set of next hops that it
 * stands for now. A change to a nexthop object, a link or a port is a change to the few infos that
 * depend on it, and not to their routes. All under RTNL.
 */
#ifndef _TE_FIBSYNC_INFO_H
#define _TE_FIBSYNC_INFO_H

#include <linux/hashtable.h>

#include "fib.h"
#include "route/mirrored.h"

struct te_info {
	struct te_mirrored_hops hops;
	struct te_hopset *set;		/* kept while @hops is stale, for its successor */
	struct list_head routes;
	unsigned int users;
	bool suspended;			/* an event that may doom it is queued */
	bool doomed;			/* the kernel has deleted its routes, or may have */
	u32 hash;			/* of @key */
	struct rhlist_head hash_node;
	union {
		struct list_head node;	/* in @clean or @dirty of its table */
		struct rcu_head rcu;
	};
	struct list_head news;		/* in a list of those whose routes are to be announced */
	struct te_dependency *dependencies;
	DECLARE_BITMAP(dead, TEPLANE_MAX_HOPS);
	struct te_fib_info key;
};

struct te_infos {
	struct te_device *te;
	u8 family;
	u32 seed;
	struct rhltable table;
	struct list_head clean;
	struct list_head dirty;		/* to be resolved again */
	DECLARE_HASHTABLE(dependencies, 8);
};

int te_infos_init(struct te_infos *infos, struct te_device *te, enum te_family family);
void te_infos_destroy(struct te_infos *infos);
void te_infos_suspend(struct te_infos *infos, enum te_fib_event event, u32 subject);
void te_infos_follow(struct te_infos *infos, enum te_fib_event event, u32 subject);
void te_infos_touch_nexthop(struct te_infos *infos, u32 id);
void te_infos_touch_all(struct te_infos *infos);
void te_infos_reset_counters(const struct te_infos *infos);

struct te_info *te_info_find(struct te_infos *infos, const struct te_fib_info *key);
struct te_info *te_info_get(struct te_infos *infos, const struct te_fib_change *change,
			    const struct te_info *old, bool old_goes);
void te_info_put(struct te_infos *infos, struct te_info *info);
int te_info_resolve(struct te_infos *infos, struct te_info *info);
void te_info_release_set(struct te_infos *infos, struct te_info *info);

#endif
