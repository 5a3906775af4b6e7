// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "device.h"
#include "mirror/watch.h"
#include "neighbour/resolve.h"
#include "netlink/family.h"
#include "port.h"
#include "upkeep.h"

static int __init te_init(void)
{
	int err;

	te_lpm_init();
	err = te_local_register();
	if (err)
		return err;
	err = te_resolve_register();
	if (err)
		goto err_local;
	err = te_port_register();
	if (err)
		goto err_resolve;
	err = te_watch_register();
	if (err)
		goto err_port;
	/* The family precedes the devices, whose packets send it events. */
	err = te_nl_register();
	if (err)
		goto err_watch;
	err = te_device_register();
	if (err)
		goto err_nl;
	return 0;

err_nl:
	te_nl_unregister();
err_watch:
	te_watch_unregister();
err_port:
	te_port_unregister();
err_resolve:
	te_resolve_unregister();
err_local:
	te_local_unregister();
	return err;
}
module_init(te_init);

static void __exit te_exit(void)
{
	te_device_unregister();
	te_nl_unregister();
	te_watch_unregister();
	te_port_unregister();
	te_resolve_unregister();
	te_local_unregister();
	te_upkeep_stop();
	rcu_barrier();
	te_percpu_check_leaks();
}
module_exit(te_exit);

MODULE_DESCRIPTION("Traffic-engineering data plane");
MODULE_LICENSE("GPL");
MODULE_VERSION(TE_VERSION);
MODULE_ALIAS_RTNL_LINK(TEPLANE_LINK_KIND);
MODULE_ALIAS_GENL_FAMILY(TEPLANE_GENL_NAME);
