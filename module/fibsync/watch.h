/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the mirrors of a namespace what the kernel announces. */
#ifndef _TE_FIBSYNC_WATCH_H
#define _TE_FIBSYNC_WATCH_H

#include <linux/netlink.h>

int te_watch_start(struct net *net, struct netlink_ext_ack *extack);
void te_watch_poll(struct net *net);
int te_watch_register(void);
void te_watch_unregister(void);

#endif
