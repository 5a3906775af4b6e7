/* SPDX-License-Identifier: GPL-2.0 */
/* The sets of next hops of the mirrored routes. Routes with the same paths share one set, and so
 * share its counters, buckets and load. A table of a million routes often needs only a few sets.
 * All under RTNL.
 */
#ifndef _TE_FIBSYNC_SETS_H
#define _TE_FIBSYNC_SETS_H

#include "fib.h"
#include "mirror.h"
#include "nexthop/hopset.h"

int te_mirror_sets_init(struct te_mirror *mirror);
void te_mirror_sets_destroy(struct te_mirror *mirror);
struct te_hopset *te_mirror_set_get(struct te_device *te, const struct te_fib_info *route,
				    struct te_hopset *old, bool old_goes);
void te_mirror_set_put(struct te_mirror *mirror, struct te_hopset *set);
u32 te_mirror_set_id(const struct te_hopset *set);

#endif
