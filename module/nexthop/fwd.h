/* SPDX-License-Identifier: GPL-2.0 */
/* The forwarding copy of a set of next hops: all that a packet reads of it, in one small block.
 *
 * With many entries that each have a set of their own, a packet's time goes into cache misses. A
 * set with one next hop fits in one cache line, and one with four fits in two. The configuration,
 * in hop.h, is read only for algorithms other than the default, tunnels, and dead next hops.
 */
#ifndef _TE_NEXTHOP_FWD_H
#define _TE_NEXTHOP_FWD_H

#include <net/ipv6.h>

#include "lib/counters.h"

/* The label is where an IPv6 header has it, which leaves the first byte free. */
union te_fwd_op {
	__be32 word;
	u8 kind;			/* enum teplane_op */
};

struct te_fwd_hop {
	struct te_gateway *gateway;	/* NULL for a group, if @local, or if its port has gone */
	struct te_traffic __percpu *traffic;
	u8 index;			/* in its set */
	bool local;
	u8 op_count;
	union te_fwd_op ops[];
};

enum te_fwd_mode {
	TE_FWD_SINGLE,			/* there is one next hop, and no load to measure */
	TE_FWD_EVEN,			/* hash-threshold, with equal weights and all active */
	TE_FWD_REPLICATE,
	TE_FWD_ALGO,			/* ask the algorithm */
};

struct te_fwd_set {
	struct te_hopset *config;
	u16 count;
	u8 stride;			/* bytes of each next hop, with its operations */
	u8 mode;			/* changes as next hops die and return */
	bool needs_hash;
	u8 hash;			/* enum teplane_hash */
	u8 hops[] __aligned(__alignof__(struct te_fwd_hop));
};

static inline struct te_fwd_hop *te_fwd_hop(const struct te_fwd_set *set, unsigned int index)
{
	return (struct te_fwd_hop *)(set->hops + index * set->stride);
}

static inline __be32 te_fwd_op_label(union te_fwd_op op)
{
	return op.word & IPV6_FLOWLABEL_MASK;
}

#endif
