// SPDX-License-Identifier: GPL-2.0
#include "hopset.h"
#include "target.h"

struct te_hopref te_hopref_to_group(struct te_group *group)
{
	group->users++;
	return (struct te_hopref){ RCU_INITIALIZER((void *)group + TE_HOPREF_GROUP_TAG) };
}

/* Takes over the caller's reference to @set, which has been prepared. */
struct te_hopref te_hopref_to_set(struct te_hopset *set)
{
	return (struct te_hopref){ RCU_INITIALIZER((void *)set->fwd) };
}

struct te_group *te_hopref_group(struct te_hopref ref)
{
	void *to = rtnl_dereference(ref.to);

	return (unsigned long)to & TE_HOPREF_GROUP_TAG ? to - TE_HOPREF_GROUP_TAG : NULL;
}

/* NULL if @ref is empty, or refers to a group. */
struct te_hopset *te_hopref_set(struct te_hopref ref)
{
	const struct te_fwd_set *fwd = te_hopref_group(ref) ? NULL : rtnl_dereference(ref.to);

	return fwd ? fwd->config : NULL;
}

/* True if @ref had next hops, and their ports have all gone. */
bool te_hopref_has_lost_all(struct te_hopref ref)
{
	const struct te_fwd_set *fwd = te_hopref_fwd(&ref);

	return fwd && !fwd->config->members;
}

/* Notes that a transaction is going to release @ref. The note is taken back before it does. */
void te_hopref_set_leaving(struct te_hopref ref, bool leaving)
{
	struct te_group *group = te_hopref_group(ref);
	struct te_hopset *set = te_hopref_set(ref);

	if (group)
		group->leaving += leaving ? 1 : -1;
	if (set)
		set->leaving = leaving;
}

/* Call this just before @ref takes the place of @old, which may be empty. */
void te_hopref_commit(struct te_hopref ref, struct te_hopref old)
{
	struct te_hopset *set = te_hopref_set(ref);

	if (set)
		te_hopset_commit(set, te_hopref_set(old));
}

/* Consumes @new. */
void te_hopref_replace(struct te_hopref *ref, struct te_hopref new)
{
	struct te_hopref old = *ref;

	rcu_assign_pointer(ref->to, rtnl_dereference(new.to));
	te_hopref_release(old);
}

/* The caller has unpublished @ref, so that no new packet finds it. */
void te_hopref_release(struct te_hopref ref)
{
	struct te_group *group = te_hopref_group(ref);
	struct te_hopset *set = te_hopref_set(ref);

	if (group)
		group->users--;
	if (set)
		te_hopset_put(set);
}
