/* SPDX-License-Identifier: GPL-2.0 */
/* The route table. Lookups run under RCU, and the rest under RTNL. */
#ifndef _TE_ROUTE_TABLE_H
#define _TE_ROUTE_TABLE_H

#include <linux/netlink.h>
#include <teplane.h>

#include "forest.h"
#include "nexthop/target.h"
#include "port/device.h"

#define TE_DSCP_ANY	0xff
/* A new route has this bit of its DSCP inverted until it is committed, and so matches no packet. */
#define TE_DSCP_HIDDEN	0x80

/* The entries of one prefix are chained in this order, and the first that matches decides. Only
 * TE_ROUTE_PLAIN entries are visible to user space.
 */
enum te_route_kind {
	TE_ROUTE_ADDRESS,	/* the router's own; see local.h */
	TE_ROUTE_LOCAL,		/* a loopback subnet, or a local route: left to the kernel */
	TE_ROUTE_SOURCES,	/* holds the routes that have a source prefix */
	TE_ROUTE_PLAIN,
	TE_ROUTE_CONNECTED,	/* a connected subnet: left to the kernel */
};

struct te_route {
	struct te_prefix prefix;	/* in a source trie, the source prefix */
	u32 metric;
	int iif;			/* 0 for any */
	union {
		struct {
			u8 dscp;
			u8 kind:4;
			u8 action:4;
		};
		u16 traits;		/* lets a packet check all three with one load */
	};
	u16 owner;
	struct te_route __rcu *next;
	union {
		struct te_hopref hops;	/* TE_ROUTE_PLAIN */
		struct te_lpm sources;	/* TE_ROUTE_SOURCES */
		unsigned int claims;	/* the rest */
	};
	union {
		struct {
			u64 named_by;	/* the last transaction that had a request for it */
			bool leaving;	/* the running transaction deletes it */
		};
		struct rcu_head rcu;
	};
};

struct te_routes {
	struct te_forest forests[TE_FAMILIES];
	unsigned int multicast;		/* how many of @count are multicast routes */
	unsigned int count ____cacheline_aligned_in_smp;
	unsigned int hidden, leaving;	/* how many of @count are so */
	unsigned int owned[TEPLANE_MAX_OWNER + 1];	/* by owner, without the hidden ones */
	struct te_device *te;
};

/* What tells one route from another. */
struct te_match {
	struct te_prefix dst;
	struct te_prefix src;		/* length 0 for any */
	u32 metric;
	int iif;
	u8 dscp;
	u8 family;
};

/* What a packet is looked up by. */
struct te_route_key {
	struct te_addr dst;
	struct te_addr src;
	int iif;
	u8 dscp;
	u8 family;
	u8 shortest;			/* the shortest prefix length that may match */
};

/* A place in the table that survives any change to it. Zeroed, it is the start. */
struct te_route_cursor {
	struct te_match match;
	bool started;
};

typedef bool te_route_filter_t(const struct te_route *route, void *arg);

extern const struct te_prefix te_multicast_prefixes[TE_FAMILIES];

int te_routes_init(struct te_routes *routes, struct te_device *te);
void te_routes_destroy(struct te_routes *routes);
const struct te_route *te_routes_search(const struct te_routes *routes,
					const struct te_route_key *key, unsigned int *len);
bool te_routes_is_local(const struct te_routes *routes, enum te_family family,
			const struct te_prefix *prefix);
int te_match_precedence(const struct te_match *a, const struct te_match *b);
struct te_route *te_routes_find(struct te_routes *routes, const struct te_match *match);
struct te_match te_routes_identify(struct te_routes *routes, const struct te_route *route,
				   const struct te_route_key *key);
struct te_route *te_routes_next_of_prefix(struct te_routes *routes, struct te_route_cursor *cursor);
struct te_route *te_routes_next(struct te_routes *routes, struct te_route_cursor *cursor);
struct te_route *te_routes_prepare(struct te_routes *routes, const struct te_match *match,
				   struct te_route *old, struct te_target target);
int te_routes_check_room(struct te_routes *routes, const struct te_match *match,
			 unsigned int times, struct netlink_ext_ack *extack);
void te_routes_cancel(struct te_routes *routes, const struct te_match *match,
		      const struct te_route *old, struct te_route *route);
void te_routes_commit(struct te_routes *routes, const struct te_match *match, struct te_route *old,
		      struct te_route *route, struct te_target target);
void te_routes_remove(struct te_routes *routes, const struct te_match *match);
void te_routes_flush(struct te_routes *routes, te_route_filter_t *filter, void *arg);
int te_trie_claim(struct te_lpm *lpm, const struct te_prefix *prefix, enum te_route_kind kind);
void te_trie_unclaim(struct te_lpm *lpm, const struct te_prefix *prefix, enum te_route_kind kind);

static inline bool te_prefix_is_multicast(const struct te_prefix *prefix, enum te_family family)
{
	return te_prefix_contains(&te_multicast_prefixes[family], prefix);
}

static inline struct te_target te_route_target(const struct te_route *route)
{
	return (struct te_target){
		.hops = route->hops, .action = route->action, .owner = route->owner,
	};
}

/* @route may be NULL. */
static inline struct te_hopref te_route_hops(const struct te_route *route)
{
	return route ? route->hops : (struct te_hopref){};
}

static inline bool te_route_is_hidden(const struct te_route *route)
{
	return route->dscp > TEPLANE_MAX_DSCP && route->dscp != TE_DSCP_ANY;
}

static inline u8 te_route_dscp(const struct te_route *route)
{
	return te_route_is_hidden(route) ? route->dscp ^ TE_DSCP_HIDDEN : route->dscp;
}

/* @leaf may be NULL, and then so is the result. */
static inline struct te_route *te_route_of(struct te_prefix *leaf)
{
	return container_of(leaf, struct te_route, prefix);
}

/* True if @route leaves every packet that reaches it to the kernel. */
static inline bool te_route_is_claim(const struct te_route *route)
{
	return route->kind == TE_ROUTE_CONNECTED || route->kind == TE_ROUTE_LOCAL;
}

/* True if @route forwards every packet that reaches it. */
static inline bool te_route_forwards_all(const struct te_route *route)
{
	const struct te_route usual = {
		.dscp = TE_DSCP_ANY, .kind = TE_ROUTE_PLAIN, .action = TEPLANE_ACTION_FORWARD,
	};

	return !route->iif && READ_ONCE(route->traits) == usual.traits;
}

#endif
