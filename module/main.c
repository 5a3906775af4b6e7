// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "datapath/loop.h"
#include "device/housekeeping.h"
#include "device/netdev.h"
#include "device/notifier.h"
#include "fibsync/sync.h"
#include "fibsync/watch.h"
#include "netlink/event.h"
#include "netlink/family.h"
#include "route/lpm.h"
#include "transaction/transaction.h"

static const struct te_device_ops te_ops = {
	.run			= te_run,
	.announce		= te_nl_announce,
	.is_monitored		= te_nl_is_monitored,
	.request_housekeeping	= te_housekeeping_request,
	.reconsider_mirror	= te_mirror_reconsider,
	.settle			= te_txn_settle,
};

static int __init te_init(void)
{
	int err;

	te_lpm_init();
	te_sync_start();
	err = te_notifiers_register();
	if (err)
		return err;
	err = te_watch_register();
	if (err)
		goto err_notifiers;
	err = te_txn_register();
	if (err)
		goto err_watch;
	/* Register the netlink family first: a device's packets can send events by it. */
	err = te_nl_register();
	if (err)
		goto err_txn;
	err = te_netdev_register(&te_ops);
	if (err)
		goto err_nl;
	return 0;

err_nl:
	te_nl_unregister();
err_txn:
	te_txn_unregister();
err_watch:
	te_watch_unregister();
err_notifiers:
	te_notifiers_unregister();
	return err;
}
module_init(te_init);

static void __exit te_exit(void)
{
	te_netdev_unregister();
	te_nl_unregister();
	te_txn_unregister();
	te_sync_stop();
	te_watch_unregister();
	te_notifiers_unregister();
	te_housekeeping_stop();
	rcu_barrier();
	te_percpu_check_leaks();
}
module_exit(te_exit);

MODULE_DESCRIPTION("Traffic-engineering data plane");
MODULE_LICENSE("GPL");
MODULE_VERSION(TE_VERSION);
MODULE_ALIAS_RTNL_LINK(TEPLANE_LINK_KIND);
MODULE_ALIAS_GENL_FAMILY(TEPLANE_GENL_NAME);
