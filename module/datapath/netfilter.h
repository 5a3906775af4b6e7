/* SPDX-License-Identifier: GPL-2.0 */
/* The netfilter hooks, by which we see packets that the kernel is handling. All these functions
 * need RTNL.
 */
#ifndef _TE_DATAPATH_NETFILTER_H
#define _TE_DATAPATH_NETFILTER_H

#include "port/device.h"

int te_hooks_add_core_port(struct te_device *te);
void te_hooks_del_core_port(struct te_device *te);
int te_hooks_watch_ingress(struct te_device *te);
int te_hooks_watch_tunnels(struct te_device *te);
void te_hooks_destroy(struct te_device *te);

#endif
