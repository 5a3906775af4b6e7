// SPDX-License-Identifier: GPL-2.0
/* One work item serves all devices. The work takes RTNL, and a device is torn down under RTNL, so a
 * device would deadlock if it had to wait for a work item of its own.
 */
#include <linux/rtnetlink.h>
#include <linux/sched/mm.h>
#include <linux/workqueue.h>

#include "datapath/firewall_hooks.h"
#include "fibsync/sync.h"
#include "housekeeping.h"
#include "neighbour/resolve.h"
#include "nexthop/group.h"
#include "route/local.h"

#define TE_HOUSEKEEPING_RETRY HZ

enum {
	TE_HOUSEKEEPING_REQUESTED,
	TE_HOUSEKEEPING_UNFINISHED,
	TE_HOUSEKEEPING_DUE,
};

static void te_housekeeping_work_fn(struct work_struct *work);
static DECLARE_DELAYED_WORK(te_housekeeping_work, te_housekeeping_work_fn);

static void te_housekeeping_retry(struct te_device *te)
{
	set_bit(TE_HOUSEKEEPING_UNFINISHED, &te->housekeeping);
	queue_delayed_work(system_dfl_wq, &te_housekeeping_work, TE_HOUSEKEEPING_RETRY);
}

void te_housekeeping_run(struct te_device *te)
{
	struct mem_cgroup *old = set_active_memcg(te->memcg);
	bool unfinished;

	ASSERT_RTNL();
	unfinished = te_local_is_stale(te->local) && te_local_sync(te);
	set_active_memcg(old);
	te_groups_refresh(te);
	unfinished |= te_resolve_probe(te);
	unfinished |= te_mirror_retry(te, false);

	if (unfinished)
		te_housekeeping_retry(te);
}

static bool te_housekeeping_run_one(void)
{
	struct te_device *te;

	list_for_each_entry(te, &te_devices, node) {
		if (test_and_clear_bit(TE_HOUSEKEEPING_DUE, &te->housekeeping)) {
			te_housekeeping_run(te);
			/* That may run in a notifier, where waiting for a flowtable is not safe. */
			if (te_firewall_sync(te))
				te_housekeeping_retry(te);
			return true;
		}
	}
	return false;
}

/* All namespaces share RTNL, and any user can make many devices, so RTNL is dropped after each
 * device.
 */
static void te_housekeeping_work_fn(struct work_struct *work)
{
	struct te_device *te;

	rtnl_lock();
	list_for_each_entry(te, &te_devices, node)
		if (test_and_clear_bit(TE_HOUSEKEEPING_REQUESTED, &te->housekeeping) ||
		    test_and_clear_bit(TE_HOUSEKEEPING_UNFINISHED, &te->housekeeping))
			set_bit(TE_HOUSEKEEPING_DUE, &te->housekeeping);
	while (te_housekeeping_run_one()) {
		rtnl_unlock();
		cond_resched();
		rtnl_lock();
	}
	rtnl_unlock();
}

/* Any context. */
void te_housekeeping_request(struct te_device *te)
{
	if (!test_and_set_bit(TE_HOUSEKEEPING_REQUESTED, &te->housekeeping))
		mod_delayed_work(system_dfl_wq, &te_housekeeping_work, 0);
}

void te_housekeeping_stop(void)
{
	cancel_delayed_work_sync(&te_housekeeping_work);
}
