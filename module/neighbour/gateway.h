/* SPDX-License-Identifier: GPL-2.0 */
/* A neighbour on a port, shared by all the next hops that name it.
 *
 * The kernel's neighbour entry stays the authority. A gateway mirrors it, and
 * holds no reference, so the kernel ages and deletes the entry as it likes.
 */
#ifndef _TE_NEIGHBOUR_GATEWAY_H
#define _TE_NEIGHBOUR_GATEWAY_H

#include <linux/rhashtable-types.h>
#include <net/arp.h>
#include <net/ndisc.h>

#include "port.h"

/* With family AF_UNSPEC, the neighbour is each packet's own destination. */
struct te_via {
	union {
		__be32 ipv4;
		struct in6_addr ipv6;
	};
	unsigned long family;		/* a whole word, as a hash key has no padding */
};

struct te_gateway_key {
	struct te_port *port;
	struct te_via via;
};

struct te_gateway {
	union {
		struct te_gateway_key key;
		struct {
			struct te_port *port;
			struct te_via via;
		};
	};

	/* Written under the lock of the kernel's entry, if there is one. */
	atomic64_t mac;			/* 0 whenever the entry must see the packet */
	bool failed;
	bool failed_by_hand;
	u8 nud_state;

	/* Packets read none of the rest. */
	bool alive ____cacheline_aligned_in_smp;	/* as the groups last saw it */
	bool changed;
	u32 identity;
	struct list_head hops;
	struct list_head node;		/* in its port's list */
	struct rhash_head hash_node;
	struct rcu_head rcu;
};

int te_gateways_init(struct te_device *te);
void te_gateways_destroy(struct te_device *te);
struct te_gateway *te_gateway_get(struct te_port *port, const struct te_via *via);
void te_gateway_prune(struct te_gateway *gateway);
struct te_gateway *te_gateway_find(struct te_port *port, const struct te_via *via);
void te_gateway_set_failed(struct te_gateway *gateway, bool failed);
void te_gateway_mirror(struct te_gateway *gateway, struct neighbour *neigh);
bool te_neighbour_is_device(const struct te_port *port, const struct neighbour *neigh);

static inline struct neigh_table *te_via_table(const struct te_via *via)
{
	return via->family == AF_INET ? &arp_tbl : &nd_tbl;
}

static __always_inline bool te_gateway_usable(const struct te_gateway *gateway)
{
	return te_port_usable(gateway->port) && !READ_ONCE(gateway->failed);
}

#endif
