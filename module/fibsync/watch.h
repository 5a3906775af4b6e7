/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the mirrors of a namespace what the kernel announces. */
#ifndef _TE_FIBSYNC_WATCH_H
#define _TE_FIBSYNC_WATCH_H

#include <linux/inetdevice.h>

int te_watch_start(struct net *net, bool nexthops);
int te_watch_register(void);
void te_watch_unregister(void);

/* For the notifiers of interfaces and addresses. */
void te_watch_link_event(struct net_device *dev, unsigned long event, void *info);
void te_watch_ipv4_event(const struct in_ifaddr *ifa, unsigned long event);
void te_watch_ipv6_event(const struct net_device *dev);

#endif
