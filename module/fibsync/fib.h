/* SPDX-License-Identifier: GPL-2.0 */
/* Copies the kernel's routes into a form that holds no reference to any kernel object. */
#ifndef _TE_FIBSYNC_FIB_H
#define _TE_FIBSYNC_FIB_H

#include <net/fib_notifier.h>

#include "neighbour/gateway.h"
#include "route/table.h"

enum te_fib_kind {
	TE_FIB_GONE,
	TE_FIB_PATHS,		/* the route forwards by its paths, and does nothing else */
	TE_FIB_OTHER,
	TE_FIB_LOCAL,		/* the route is in the local table */
	TE_FIB_UNREAD,		/* see te_fib6_read() */
};

struct te_fib_path {
	struct te_via via;
	int ifindex;
	u32 weight;
};

/* What the kernel does with the packets of one prefix. */
struct te_fib_route {
	struct list_head node;
	struct te_prefix prefix;
	u8 kind;
	u16 count;
	struct te_fib_path paths[];
};

bool te_fib_is_routed(const struct te_prefix *prefix, enum te_family family);

/* These take a route's FIB event, under RCU. te_fib_size() returns 0 for a route of no interest. */
size_t te_fib_size(const struct fib_notifier_info *info);
void te_fib_read(struct te_fib_route *route, unsigned long event,
		 const struct fib_notifier_info *info);

/* RTNL. */
void *te_fib_dump(struct net *net, enum te_family family, struct list_head *routes);
void te_fib6_read(struct net *net, struct te_fib_route *route);

static inline bool te_fib_path_is(const struct te_fib_path *path, int ifindex,
				  const struct te_via *via)
{
	return path->ifindex == ifindex && !memcmp(&path->via, via, sizeof(*via));
}

static inline size_t te_fib_route_size(unsigned int paths)
{
	return sizeof(struct te_fib_route) + paths * sizeof(struct te_fib_path);
}

static inline enum te_family te_fib_family(const struct fib_notifier_info *info)
{
	return info->family == AF_INET ? TE_IPV4 : TE_IPV6;
}

#endif
