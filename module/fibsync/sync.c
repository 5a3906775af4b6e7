// SPDX-License-Identifier: GPL-2.0
/* One work item serves all mirrors, in turns. The work takes RTNL, and a device is torn down under
 * RTNL, so a device could not wait for a work item of its own.
 */
#include <linux/sched/clock.h>
#include <linux/sched/mm.h>
#include <net/l3mdev.h>

#include "rib.h"
#include "route/local.h"
#include "sets.h"
#include "sync.h"
#include "watch.h"

/* How long a turn holds RTNL, give or take a step. */
#define TE_MIRROR_TURN		NSEC_PER_MSEC
/* The wait after a failure starts at a second, and doubles this many times. */
#define TE_MIRROR_MAX_BACKOFF	6U

enum te_progress {
	TE_IDLE,
	TE_BUSY,
	TE_FETCH,			/* busy, and its loader needs te_loader_fetch() */
};

/* RTNL. The ribs of devices that have gone. Only the work item frees a rib. */
static LIST_HEAD(te_orphans);

static void te_sync_work_fn(struct work_struct *work);
static DECLARE_WORK(te_sync_work, te_sync_work_fn);

static enum teplane_mirror te_mirror_state(const struct te_mirror *mirror, enum te_family family)
{
	const struct te_mirror_family *state = &mirror->families[family];

	if (!mirror->on || (family == TE_IPV6 && !ipv6_mod_enabled()))
		return TEPLANE_MIRROR_OFF;
	/* A failure stays on show while the mirror tries again. */
	if (state->failure || state->loading || !state->rib)
		return state->failure ?: TEPLANE_MIRROR_LOADING;
	switch (READ_ONCE(state->rib->table.withheld)) {
	case TEPLANE_UNMIRRORED_NONE:
		return TEPLANE_MIRROR_ACTIVE;
	case TEPLANE_UNMIRRORED_POLICY_RULES:
		return TEPLANE_MIRROR_RULES;
	case TEPLANE_UNMIRRORED_IPSEC:
		return TEPLANE_MIRROR_IPSEC;
	}
	return TEPLANE_MIRROR_LOADING;
}

static void te_mirror_update_state(struct te_mirror *mirror, enum te_family family)
{
	enum teplane_mirror state = te_mirror_state(mirror, family);

	if (state == mirror->families[family].state)
		return;
	mirror->families[family].state = state;
	te_announce(mirror->te, TEPLANE_CMD_DEVICE_NTF);
}

static void te_mirror_retire(struct te_mirror *mirror, enum te_family family, bool load)
{
	struct te_mirror_family *state = &mirror->families[family];
	struct te_rib *old = te_mirror_swap_rib(mirror, family, NULL);

	/* There is no rib while another is being freed. */
	if (old) {
		old->claims = &state->claims;
		state->retired = old;
		state->had_local |= old->had_local;
	}
	WRITE_ONCE(state->loading, load && (family == TE_IPV4 || ipv6_mod_enabled()));
	te_device_changed(mirror->te);
}

static void te_mirror_fail(struct te_mirror *mirror, enum te_family family, int err)
{
	struct te_mirror_family *state = &mirror->families[family];

	te_mirror_retire(mirror, family, err == -ERESTART);
	if (err == -ERESTART)
		return;
	state->failure = err == -ENOSPC ? TEPLANE_MIRROR_FULL : TEPLANE_MIRROR_NO_MEMORY;
	state->retry_at = jiffies + (HZ << min(state->failures++, TE_MIRROR_MAX_BACKOFF));
	te_request_housekeeping(mirror->te);
}

static int te_mirror_begin_load(struct te_mirror *mirror, enum te_family family)
{
	struct te_device *te = mirror->te;
	const struct te_fib_scope scope = {
		.table = l3mdev_fib_table_by_index(dev_net(te->dev), te->vrf) ?: RT_TABLE_MAIN,
		.family = family,
		.all = mirror->on,
		.had_local = mirror->families[family].had_local,
	};
	struct te_rib *rib = te_rib_create(te, &scope);

	if (!rib)
		return -ENOMEM;
	te_mirror_swap_rib(mirror, family, rib);
	return TE_BUSY;
}

static void te_mirror_end_load(struct te_mirror *mirror, enum te_family family)
{
	struct te_mirror_family *state = &mirror->families[family];

	te_loader_free(state->rib->loader);
	state->rib->loader = NULL;
	WRITE_ONCE(state->loading, false);
	state->failure = 0;
	state->failures = 0;
	te_mirror_show_rib(mirror, family);
	te_rib_release_claims(mirror->te, family, &state->claims);
	/* Until the loader had opened the listener, a change of rp_filter went unheard. */
	if (family == TE_IPV4)
		te_local_changed(mirror->te);
}

static int te_mirror_apply_next(struct te_mirror_family *state)
{
	struct te_fib_change *change = list_first_entry(&state->batch, struct te_fib_change, node);
	int err = te_rib_apply(state->rib, change);

	list_del(&change->node);
	kfree(change);
	return err ?: TE_BUSY;
}

/* Returns an enum te_progress, or an error.
 *
 * The kernel makes each part of a dump when the part before it is fetched. So the changes that are
 * taken before a fetch are older than the next part, and are applied before it. The part that the
 * fetch returns may already have a few of them.
 */
static int te_mirror_step(struct te_mirror *mirror, enum te_family family)
{
	struct te_mirror_family *state = &mirror->families[family];
	struct te_rib *rib = state->rib;
	int loaded = TE_LOADED_ALL;

	if (READ_ONCE(state->restart)) {
		te_mirror_retire(mirror, family, true);
		te_mirror_take_batch(mirror, family);
		return TE_BUSY;
	}
	if (state->retired) {
		if (!te_rib_free_next(state->retired))
			state->retired = NULL;
		return TE_BUSY;
	}
	if (!rib && state->loading)
		return te_mirror_begin_load(mirror, family);
	if (rib && !te_rib_is_settled(rib))
		return te_rib_settle_next(rib) ?: TE_BUSY;
	if (rib && rib->loader)
		loaded = te_rib_load_next(rib);
	if (loaded < TE_LOADED_PART)
		return loaded < 0 ? loaded : TE_BUSY;
	if (!list_empty(&state->batch))
		return te_mirror_apply_next(state);
	/* Once for each batch, so that an object that keeps changing holds nothing up. */
	if (rib && !state->reported) {
		state->reported = true;
		list_splice_init(&rib->news, &rib->due_news);
		return TE_BUSY;
	}

	state->reported = false;
	if (rib && rib->loader && loaded == TE_LOADED_ALL)
		te_mirror_end_load(mirror, family);
	te_mirror_update_state(mirror, family);
	if (te_mirror_take_batch(mirror, family) && loaded != TE_LOADED_PART)
		return TE_BUSY;
	return loaded == TE_LOADED_PART ? TE_FETCH : TE_IDLE;
}

static enum te_progress te_mirror_run(struct te_mirror *mirror, enum te_family family)
{
	u64 end = local_clock() + TE_MIRROR_TURN / TE_FAMILIES;
	int progress;

	do {
		progress = te_mirror_step(mirror, family);
		if (progress < 0) {
			te_mirror_fail(mirror, family, progress);
			progress = TE_BUSY;
		}
	} while (progress == TE_BUSY && local_clock() < end);
	return progress;
}

/* Sets each of @loaders that needs a fetch. They stay valid, even if the device goes. */
static void te_mirror_take_turn(struct te_mirror *mirror, struct te_loader **loaders)
{
	struct mem_cgroup *old = set_active_memcg(mirror->te->memcg);
	enum te_family family;

	for (family = 0; family < TE_FAMILIES; family++) {
		enum te_progress progress = te_mirror_run(mirror, family);

		if (progress == TE_FETCH)
			loaders[family] = mirror->families[family].rib->loader;
		if (progress != TE_IDLE)
			te_mirror_kick(mirror);
	}
	set_active_memcg(old);
}

/* Returns false if there is no orphan left. */
static bool te_orphans_take_turn(void)
{
	struct te_rib *rib = list_first_entry_or_null(&te_orphans, struct te_rib, node);
	u64 end = local_clock() + TE_MIRROR_TURN / TE_FAMILIES;

	if (!rib)
		return false;
	list_del(&rib->node);
	while (te_rib_free_next(rib)) {
		if (local_clock() >= end) {
			list_add_tail(&rib->node, &te_orphans);
			break;
		}
	}
	return true;
}

static void te_sync_work_fn(struct work_struct *work)
{
	bool busy;

	do {
		struct te_loader *loaders[TE_FAMILIES] = {};
		struct te_mirror *mirror;
		enum te_family family;

		rtnl_lock();
		busy = te_orphans_take_turn();
		mirror = te_mirrors_take_busy();
		/* A transaction may take a tentative device back. Otherwise it kicks the mirror. */
		if (mirror && !mirror->te->tentative)
			te_mirror_take_turn(mirror, loaders);
		busy |= !!mirror;
		rtnl_unlock();
		cond_resched();
		for (family = 0; family < TE_FAMILIES; family++)
			if (loaders[family])
				te_loader_fetch(loaders[family], te_watch_start);
		cond_resched();
	} while (busy);
}

int te_mirror_init(struct te_device *te)
{
	struct te_mirror *mirror = te->mirror;
	enum te_family family;

	mirror->te = te;
	spin_lock_init(&mirror->lock);
	INIT_LIST_HEAD(&mirror->busy);
	for (family = 0; family < TE_FAMILIES; family++) {
		INIT_LIST_HEAD(&mirror->families[family].queue);
		INIT_LIST_HEAD(&mirror->families[family].batch);
		INIT_LIST_HEAD(&mirror->families[family].claims);
	}
	return te_mirror_sets_init(mirror);
}

void te_mirror_destroy(struct te_mirror *mirror)
{
	te_mirror_sets_destroy(mirror);
}

/* Turns follow-kernel on or off, or starts anew as the device has another VRF. The caller announces
 * the device.
 */
void te_mirror_switch(struct te_device *te, bool on)
{
	struct te_mirror *mirror = te->mirror;
	enum te_family family;

	WRITE_ONCE(mirror->on, on);
	for (family = 0; family < TE_FAMILIES; family++) {
		struct te_mirror_family *state = &mirror->families[family];

		te_mirror_retire(mirror, family, true);
		state->failure = 0;
		state->state = te_mirror_state(mirror, family);
	}
	te_mirror_restart(te);
}

/* Restarts the families that have failed, @now or once they have waited long enough. Returns true
 * if there are any.
 */
bool te_mirror_retry(struct te_device *te, bool now)
{
	enum te_family family;
	bool failed = false;

	for (family = 0; family < TE_FAMILIES; family++) {
		const struct te_mirror_family *state = &te->mirror->families[family];

		if (!state->failure)
			continue;
		if (!state->loading && (now || time_after_eq(jiffies, state->retry_at)))
			te_mirror_restart_family(te, family);
		failed = true;
	}
	return failed;
}

void te_mirror_reset_counters(struct te_mirror *mirror)
{
	enum te_family family;

	for (family = 0; family < TE_FAMILIES; family++)
		if (mirror->families[family].rib)
			te_infos_reset_counters(&mirror->families[family].rib->infos);
}

static void te_mirror_orphan(struct te_rib *rib)
{
	if (!rib)
		return;
	te_rib_orphan(rib);
	list_add_tail(&rib->node, &te_orphans);
	queue_work(system_dfl_wq, &te_sync_work);
}

/* For a device that is going. Its routes are freed later, in turns. */
void te_mirror_stop(struct te_device *te)
{
	struct te_mirror *mirror = te->mirror;
	enum te_family family;

	te_mirror_close(mirror);
	for (family = 0; family < TE_FAMILIES; family++) {
		te_mirror_retire(mirror, family, false);
		te_mirror_orphan(mirror->families[family].retired);
		mirror->families[family].retired = NULL;
		te_rib_release_claims(te, family, &mirror->families[family].claims);
	}
}

void __init te_sync_start(void)
{
	te_queue_init(&te_sync_work);
}

/* Call this once all devices have gone. */
void te_sync_stop(void)
{
	flush_work(&te_sync_work);
}
