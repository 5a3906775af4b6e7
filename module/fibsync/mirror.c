// SPDX-License-Identifier: GPL-2.0
#include "fib.h"
#include "mirror.h"

/* With more changes than this queued, reloading the whole table is faster. */
#define TE_MIRROR_MAX_CHANGES	65536

/* A mirror that lacks memory reloads all routes when it retries, so it needs no changes queued. If
 * one could not be allocated, the mirror would retry at once, and each failure doubles its wait.
 */
bool te_mirror_lacks_memory(struct te_mirror *mirror, enum te_family family)
{
	bool lacks;

	spin_lock_bh(&mirror->lock);
	lacks = mirror->families[family].state == TEPLANE_MIRROR_NO_MEMORY;
	spin_unlock_bh(&mirror->lock);
	return lacks;
}

/* Consumes @change. If it is NULL, the family's whole table will be reloaded. */
void te_mirror_queue(struct te_device *te, enum te_family family, struct te_fib_route *change)
{
	struct te_mirror_family *state = &te->mirror->families[family];

	spin_lock_bh(&te->mirror->lock);
	if (!change || state->change_count == TE_MIRROR_MAX_CHANGES) {
		state->outdated = true;
	} else if (state->state == TEPLANE_MIRROR_ACTIVE) {
		list_add_tail(&change->node, &state->changes);
		state->change_count++;
		change = NULL;
	}
	spin_unlock_bh(&te->mirror->lock);
	kfree(change);
	te_request_housekeeping(te);
}

void te_mirror_reload(struct te_device *te)
{
	if (!READ_ONCE(te->mirror->on))
		return;
	te_mirror_queue(te, TE_IPV4, NULL);
	te_mirror_queue(te, TE_IPV6, NULL);
}

/* Moves the queued changes to @changes. Returns true if the whole table has to be reloaded. */
bool te_mirror_take(struct te_mirror *mirror, enum te_family family, struct list_head *changes)
{
	struct te_mirror_family *state = &mirror->families[family];
	bool outdated;

	spin_lock_bh(&mirror->lock);
	list_splice_init(&state->changes, changes);
	state->change_count = 0;
	outdated = state->outdated;
	state->outdated = false;
	spin_unlock_bh(&mirror->lock);
	return outdated;
}
