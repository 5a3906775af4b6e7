/* SPDX-License-Identifier: GPL-2.0 */
/* What packets see of the mirror of the kernel's routes, which fibsync/ maintains. It is a table
 * apart from our own routes, so that no walk of those has to pass a million of the kernel's.
 */
#ifndef _TE_ROUTE_MIRRORED_H
#define _TE_ROUTE_MIRRORED_H

#include "stale.h"
#include "table.h"

/* Many routes point at one of these, so one store changes the next hops of them all. */
struct te_mirrored_hops {
	struct te_fwd_set __rcu *fwd;
	u8 reason;			/* enum teplane_unmirrored: why @fwd is NULL */
};

struct te_mirrored_route {
	struct te_prefix prefix;
	u8 reason;			/* if not 0, it is the kernel's whatever its next hops */
	struct te_mirrored_hops __rcu *hops;
};

/* One family's routes. */
struct te_mirrored {
	struct te_forest forest;
	union {
		struct {
			bool changing;	/* @stale has prefixes */
			bool has_rules;	/* a policy rule may take a packet to another table */
			u8 withheld;	/* enum teplane_unmirrored: why no route may be used */
		};
		u32 doubts;		/* lets a packet check all three with one load */
	};
	u32 table;			/* the kernel's ID for it */
	u8 family;
	unsigned int count;
	struct te_stale *stale;
};

/* A place in the table that survives any change to it. Zeroed, it is the start. */
struct te_mirrored_cursor {
	struct te_match match;
	bool started;
};

const struct te_mirrored_route *te_mirrored_lookup(const struct te_mirrored *table,
						   struct te_addr addr);
const struct te_mirrored_route *te_mirrored_find(const struct te_device *te,
						 const struct te_match *match);
const struct te_mirrored_route *te_mirrored_next(const struct te_device *te,
						 struct te_mirrored_cursor *cursor);
unsigned int te_mirrored_count(const struct te_device *te);

/* @leaf may be NULL, and then so is the result. */
static inline struct te_mirrored_route *te_mirrored_route_of(struct te_prefix *leaf)
{
	return container_of(leaf, struct te_mirrored_route, prefix);
}

/* RCU or RTNL. NULL while the family is not mirrored. */
static inline struct te_mirrored *te_mirrored_table(const struct te_device *te,
						    enum te_family family)
{
	return rcu_dereference_rtnl(te->mirrored[family]);
}

/* Call this or te_mirrored_doubts() before a lookup, for the reason given at te_stale_reach(). */
static inline bool te_mirrored_is_changing(const struct te_mirrored *table)
{
	/* Pairs with te_stale_advance(), after which this is cleared. */
	return smp_load_acquire(&table->changing);
}

/* Not 0 if a packet may have to do without the route that it finds. */
static inline u32 te_mirrored_doubts(const struct te_mirrored *table)
{
	/* As above. */
	return smp_load_acquire(&table->doubts);
}

/* RCU or RTNL. NULL if the route is the kernel's. */
static inline struct te_fwd_set *te_mirrored_fwd(const struct te_mirrored_route *route)
{
	if (unlikely(READ_ONCE(route->reason)))
		return NULL;
	return rcu_dereference_rtnl(rcu_dereference_rtnl(route->hops)->fwd);
}

/* True if a mirrored route of @len bits takes the packets that match both it and our @route, whose
 * destination prefix has @own_len bits. The kernel consults its local table first.
 */
static inline bool te_route_yields(const struct te_route *route, unsigned int own_len,
				   unsigned int len)
{
	if (own_len == len)
		return route->kind == TE_ROUTE_CONNECTED;
	return own_len < len && route->kind != TE_ROUTE_LOCAL;
}

static inline struct te_match te_mirrored_match(const struct te_mirrored *table,
						const struct te_mirrored_route *route)
{
	return (struct te_match){
		.dst = route->prefix, .dscp = TE_DSCP_ANY, .family = table->family,
	};
}

#endif
