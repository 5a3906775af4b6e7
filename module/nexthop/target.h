/* SPDX-License-Identifier: GPL-2.0 */
/* What a route or a label points at. Changes run under RTNL. */
#ifndef _TE_NEXTHOP_TARGET_H
#define _TE_NEXTHOP_TARGET_H

#include "hop.h"

#define TE_HOPREF_GROUP_TAG 1UL

/* Listed as the kernel's, but no request can change such an entry. See route/mirrored.h. */
#define TE_OWNER_MIRROR (TEPLANE_MAX_OWNER + 1)

/* A counted reference to an entry's next hops: a group, a set, or none. It is one word, so it can
 * be changed under packets. For a set it points at the forwarding copy, which saves them a load.
 */
struct te_hopref {
	void __rcu *to;
};

struct te_target {
	struct te_hopref hops;		/* empty unless it forwards */
	enum teplane_action action;
	u16 owner;
	u8 reason;			/* enum teplane_unmirrored */
};

struct te_hopref te_hopref_to_group(struct te_group *group);
struct te_hopref te_hopref_to_set(struct te_hopset *set);
struct te_group *te_hopref_group(struct te_hopref ref);
struct te_hopset *te_hopref_set(struct te_hopref ref);
bool te_hopref_has_lost_all(struct te_hopref ref);
void te_hopref_set_leaving(struct te_hopref ref, bool leaving);
void te_hopref_commit(struct te_hopref ref, struct te_hopref old);
void te_hopref_replace(struct te_hopref *ref, struct te_hopref new);
void te_hopref_release(struct te_hopref ref);

/* RCU or RTNL. NULL if there are no next hops. */
static inline const struct te_fwd_set *te_hopref_fwd(const struct te_hopref *ref)
{
	void *to = rcu_dereference_rtnl(ref->to);

	if ((unsigned long)to & TE_HOPREF_GROUP_TAG)
		return rcu_dereference_rtnl(((struct te_group *)(to - TE_HOPREF_GROUP_TAG))->fwd);
	return to;
}

static inline u8 te_owner_as_listed(u16 owner)
{
	return owner == TE_OWNER_MIRROR ? TEPLANE_OWNER_KERNEL : owner;
}

#endif
