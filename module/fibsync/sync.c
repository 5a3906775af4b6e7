// SPDX-License-Identifier: GPL-2.0
#include <linux/list_sort.h>
#include <linux/sched/mm.h>

#include "fib.h"
#include "install.h"
#include "policy.h"
#include "sets.h"
#include "sync.h"
#include "watch.h"

/* The wait after a failure starts at a second, and doubles this many times. */
#define TE_MIRROR_MAX_BACKOFF 6U

int te_mirror_init(struct te_mirror *mirror)
{
	spin_lock_init(&mirror->lock);
	INIT_LIST_HEAD(&mirror->families[TE_IPV4].changes);
	INIT_LIST_HEAD(&mirror->families[TE_IPV6].changes);
	return te_mirror_sets_init(mirror);
}

void te_mirror_destroy(struct te_mirror *mirror)
{
	te_mirror_sets_destroy(mirror);
}

static void te_mirror_free(struct list_head *changes)
{
	struct te_fib_route *change, *next;

	list_for_each_entry_safe(change, next, changes, node)
		kfree(change);
}

static void te_mirror_set_state(struct te_mirror *mirror, enum te_family family,
				enum teplane_mirror state)
{
	spin_lock_bh(&mirror->lock);
	mirror->families[family].state = state;
	spin_unlock_bh(&mirror->lock);
}

static void te_mirror_withdraw(struct te_device *te, enum te_family family,
			       enum teplane_mirror state)
{
	LIST_HEAD(none);

	te_mirror_set_state(te->mirror, family, state);
	te_mirror_set_locals(te, family, &none);
	te_mirror_sweep(te, family, &none);
}

static int te_mirror_longer_first(void *unused, const struct list_head *a,
				  const struct list_head *b)
{
	cond_resched();
	return te_prefix_cmp(&list_entry(b, struct te_fib_route, node)->prefix,
			     &list_entry(a, struct te_fib_route, node)->prefix);
}

static int te_mirror_load(struct te_device *te, enum te_family family)
{
	enum teplane_mirror state = TEPLANE_MIRROR_OFF;
	LIST_HEAD(routes);
	void *memory;
	int err;

	if (te->mirror->on)
		state = te_policy_state(te, family);
	if (state != TEPLANE_MIRROR_ACTIVE) {
		te_mirror_withdraw(te, family, state);
		return 0;
	}
	/* IPv6 routes change without RTNL, so start queueing changes before the dump. */
	te_mirror_set_state(te->mirror, family, state);
	memory = te_fib_dump(dev_net(te->dev), family, &routes);
	if (IS_ERR(memory))
		return PTR_ERR(memory);

	/* Install longer prefixes first, so that a short one never takes their packets, even for a
	 * moment.
	 */
	list_sort(NULL, &routes, te_mirror_longer_first);
	err = te_mirror_set_locals(te, family, &routes) ?: te_mirror_install(te, family, &routes);
	if (!err)
		te_mirror_sweep(te, family, &routes);
	kvfree(memory);
	return err;
}

static bool te_mirror_is_failure(enum teplane_mirror state)
{
	return state == TEPLANE_MIRROR_FULL || state == TEPLANE_MIRROR_NO_MEMORY;
}

bool te_mirror_has_failed(const struct te_mirror *mirror)
{
	return te_mirror_is_failure(mirror->families[TE_IPV4].state) ||
	       te_mirror_is_failure(mirror->families[TE_IPV6].state);
}

static bool te_mirror_is_due(const struct te_mirror *mirror, enum te_family family)
{
	const struct te_mirror_family *state = &mirror->families[family];

	if (!mirror->on)
		return state->state != TEPLANE_MIRROR_OFF;
	return te_mirror_is_failure(state->state) && time_after_eq(jiffies, state->retry_at);
}

static void te_mirror_sync_family(struct te_device *te, enum te_family family)
{
	struct te_mirror_family *state = &te->mirror->families[family];
	enum teplane_mirror before = state->state;
	LIST_HEAD(changes);
	int err = 0;

	if (te_mirror_take(te->mirror, family, &changes) || te_mirror_is_due(te->mirror, family))
		err = te_mirror_load(te, family);
	else if (state->state == TEPLANE_MIRROR_ACTIVE)
		err = te_mirror_install(te, family, &changes);
	te_mirror_free(&changes);

	if (err) {
		te_mirror_withdraw(te, family,
				   err == -ENOSPC ? TEPLANE_MIRROR_FULL : TEPLANE_MIRROR_NO_MEMORY);
		state->retry_at = jiffies + (HZ << min(state->failures++, TE_MIRROR_MAX_BACKOFF));
		te_request_housekeeping(te);
	} else if (!te_mirror_is_failure(state->state)) {
		state->failures = 0;
	}
	/* A change to or from off is announced by the request that caused it. */
	if (state->state != before && state->state != TEPLANE_MIRROR_OFF &&
	    before != TEPLANE_MIRROR_OFF)
		te_announce(te, TEPLANE_CMD_DEVICE_NTF);
}

/* Catches up with the kernel, and with the settings. */
void te_mirror_sync(struct te_device *te)
{
	struct mem_cgroup *old = set_active_memcg(te->memcg);

	ASSERT_RTNL();
	if (te->mirror->on)
		te_watch_poll(dev_net(te->dev));
	te_mirror_sync_family(te, TE_IPV4);
	te_mirror_sync_family(te, TE_IPV6);
	set_active_memcg(old);
}

void te_mirror_stop(struct te_device *te)
{
	WRITE_ONCE(te->mirror->on, false);
	te_mirror_sync(te);
	/* Sync again, to free the changes that were queued during the withdrawal. */
	te_mirror_sync(te);
}
