// SPDX-License-Identifier: GPL-2.0
/* One work item serves all devices. It takes RTNL, so a device, which is torn
 * down under RTNL, could not wait for a work item of its own.
 */
#include <linux/rtnetlink.h>
#include <linux/sched/mm.h>
#include <linux/workqueue.h>

#include "device.h"
#include "group/group.h"
#include "neighbour/resolve.h"
#include "upkeep.h"

#define TE_UPKEEP_RETRY HZ

enum {
	TE_UPKEEP_REQUESTED,
	TE_UPKEEP_UNFINISHED,
	TE_UPKEEP_DUE,
};

static void te_upkeep_work_fn(struct work_struct *work);
static DECLARE_DELAYED_WORK(te_upkeep_work, te_upkeep_work_fn);

void te_upkeep_run(struct te_device *te)
{
	struct mem_cgroup *old = set_active_memcg(te->memcg);
	bool unfinished;

	ASSERT_RTNL();
	unfinished = te_local_is_stale(&te->local) && te_local_sync(te);
	set_active_memcg(old);
	te_groups_refresh(te);
	unfinished |= te_resolve_probe(te);
	unfinished |= te_mirror_has_failed(&te->mirror);

	assign_bit(TE_UPKEEP_UNFINISHED, &te->upkeep, unfinished);
	if (unfinished)
		queue_delayed_work(system_dfl_wq, &te_upkeep_work, TE_UPKEEP_RETRY);
}

static bool te_upkeep_run_one(void)
{
	struct te_device *te;

	list_for_each_entry(te, &te_devices, node) {
		if (test_and_clear_bit(TE_UPKEEP_DUE, &te->upkeep)) {
			te_mirror_sync(te);
			te_upkeep_run(te);
			return true;
		}
	}
	return false;
}

/* RTNL is the whole machine's, and anyone can make many devices. So it is let go after each. */
static void te_upkeep_work_fn(struct work_struct *work)
{
	struct te_device *te;

	rtnl_lock();
	list_for_each_entry(te, &te_devices, node)
		if (test_and_clear_bit(TE_UPKEEP_REQUESTED, &te->upkeep) ||
		    test_bit(TE_UPKEEP_UNFINISHED, &te->upkeep))
			set_bit(TE_UPKEEP_DUE, &te->upkeep);
	while (te_upkeep_run_one()) {
		rtnl_unlock();
		cond_resched();
		rtnl_lock();
	}
	rtnl_unlock();
}

/* Any context. */
void te_upkeep_request(struct te_device *te)
{
	if (!test_and_set_bit(TE_UPKEEP_REQUESTED, &te->upkeep))
		mod_delayed_work(system_dfl_wq, &te_upkeep_work, 0);
}

void te_upkeep_stop(void)
{
	cancel_delayed_work_sync(&te_upkeep_work);
}
