/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's routes and changes, in a form that holds no reference to any kernel object. */
#ifndef _TE_FIBSYNC_FIB_H
#define _TE_FIBSYNC_FIB_H

#include <linux/rtnetlink.h>

#include "neighbour/gateway.h"
#include "route/table.h"

struct fib_nh_common;

struct te_fib_path {
	struct te_via via;
	int ifindex;
	u32 weight;
};

/* What many routes have in common, as in the kernel's struct fib_info. It is compared bytewise. */
struct te_fib_info {
	u32 nexthop;			/* the ID of a nexthop object; then there are no paths */
	__be32 source;			/* IPv4's preferred source, or 0 */
	u32 rest;			/* a hash of what else tells two of the kernel's apart */
	u16 count;
	u8 reason;			/* enum teplane_unmirrored */
	u8 local:1;			/* its routes are in the local table */
	u8 claims:1;			/* their addresses are the router's own */
	u8 host:1;			/* they outlast their interface's going down */
	u8 unused:5;
	struct te_fib_path paths[];
};

enum te_fib_event {
	/* An IPv4 route. The first three say where it goes among those of the same metric. */
	TE_FIB_PREPEND,
	TE_FIB_APPEND,
	TE_FIB_REPLACE,
	TE_FIB_DEL,
	TE_FIB_READ,			/* an IPv6 prefix has to be read again */
	/* These change or delete routes without a notification for each. */
	TE_FIB_LINK_UP,
	TE_FIB_LINK_DOWN,
	TE_FIB_LINK_DISABLED,		/* it has lost its last address, or changed its VRF */
	TE_FIB_LINK_GONE,
	TE_FIB_SOURCE_GONE,
	TE_FIB_NEXTHOP_GONE,
};

struct te_fib_change {
	struct list_head node;
	u8 event;
	u8 tos;
	u8 reason;			/* of this route alone */
	union {
		u32 metric;
		u32 subject;		/* the ifindex, address or ID that the event is about */
	};
	struct te_prefix prefix;
	DECLARE_BITMAP(dead, TEPLANE_MAX_HOPS);	/* the paths that the kernel does not use */
	struct te_fib_info info;
};

/* Which of the kernel's routes a mirror has. */
struct te_fib_scope {
	u32 table;			/* the main table, or a VRF's */
	u8 family;
	bool all;			/* if not set, only those that claim their addresses */
	bool had_local;			/* an earlier copy had routes of the local table */
};

/* What a route's place in the scope depends on. */
struct te_fib_entry {
	struct te_prefix prefix;
	u32 table;
	u8 type;
	u8 protocol;
};

bool te_fib_admit(const struct te_fib_scope *scope, const struct te_fib_entry *entry,
		  struct te_fib_info *info);
enum teplane_unmirrored te_fib_type_reason(u8 type);
enum teplane_unmirrored te_fib_add_path(struct te_fib_info *info, const struct fib_nh_common *nhc,
					u32 weight);
enum teplane_unmirrored te_fib_add_nexthop(struct te_fib_info *info, struct net *net, u32 id);

/* These take a message about a route, from the kernel. Any context. */
bool te_fib_message_entry(const struct nlmsghdr *message, struct te_fib_entry *entry);
unsigned int te_fib4_count_paths(const struct nlmsghdr *message);
void te_fib4_parse(struct net *net, const struct nlmsghdr *message, struct te_fib_change *change);

bool te_fib6_read(struct net *net, const struct te_fib_scope *scope, struct te_fib_change *change);
bool te_fib6_next(struct net *net, u32 table, struct te_prefix *prefix);

static inline bool te_fib_path_is(const struct te_fib_path *path, int ifindex,
				  const struct te_via *via)
{
	return path->ifindex == ifindex && !memcmp(&path->via, via, sizeof(*via));
}

static inline size_t te_fib_info_size(const struct te_fib_info *info)
{
	return struct_size(info, paths, info->count);
}

static inline size_t te_fib_change_size(unsigned int paths)
{
	return sizeof(struct te_fib_change) + paths * sizeof(struct te_fib_path);
}

#endif
