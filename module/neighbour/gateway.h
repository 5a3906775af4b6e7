/* SPDX-License-Identifier: GPL-2.0 */
/* A gateway is a neighbour on a port. All the next hops that name the same neighbour share it.
 *
 * A gateway caches the state of the kernel's neighbour entry, but holds no reference to the entry.
 * So the kernel ages and deletes the entry as it would without us.
 */
#ifndef _TE_NEIGHBOUR_GATEWAY_H
#define _TE_NEIGHBOUR_GATEWAY_H

#include <linux/rhashtable-types.h>
#include <net/arp.h>
#include <net/ndisc.h>

#include "dst.h"
#include "port/port.h"
#include "wire/multicast.h"

struct te_gateway_key {
	struct te_port *port;
	struct te_via via;
};

/* Why a gateway is unusable. Each bit has one writer. A lost carrier has no bit, as its notifier
 * comes too late; te_gateway_usable() asks the interface.
 */
enum te_gateway_fault {
	TE_GATEWAY_PORT_DOWN,		/* written by te_gateways_follow_port() */
	TE_GATEWAY_UNRESOLVED,		/* written by te_gateway_set_failed() */
};

struct te_gateway {
	union {
		struct te_gateway_key key;
		struct {
			struct te_port *port;
			struct te_via via;
		};
	};

	unsigned long faults;		/* bits of enum te_gateway_fault */

	/* Written under the lock of the kernel's entry, if there is one. */
	atomic64_t mac;			/* 0 if packets must consult the kernel's entry */
	bool failed_by_hand;		/* marked failed by an operator, not by a probe */
	u8 nud_state;

	/* Only packets for netfilter or a tunnel read @dsts, and none read the rest. */
	struct te_dsts dsts ____cacheline_aligned_in_smp;
	bool alive;			/* as the groups last saw it */
	bool changed;			/* @alive has just changed */
	u32 identity;			/* a hash of its address and its port's name */
	struct list_head hops;		/* the next hops that use it */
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
void te_gateway_update(struct te_gateway *gateway, struct neighbour *neigh);
void te_gateways_follow_port(struct te_port *port);
void te_gateways_catch_up(struct te_port *port);
bool te_neighbour_is_device(const struct te_port *port, const struct neighbour *neigh);

static inline struct neigh_table *te_via_table(const struct te_via *via)
{
	return via->family == AF_INET ? &arp_tbl : &nd_tbl;
}

static inline bool te_gateway_has_failed(const struct te_gateway *gateway)
{
	return test_bit(TE_GATEWAY_UNRESOLVED, &gateway->faults);
}

static inline bool te_gateway_usable(const struct te_gateway *gateway)
{
	return likely(!READ_ONCE(gateway->faults)) && likely(te_port_has_carrier(gateway->port));
}

/* True if @gateway stands for the whole link on which the multicast packet arrived. Every station
 * there has had the packet already.
 */
static inline bool te_gateway_would_echo(const struct te_gateway *gateway,
					 const struct te_packet *pkt)
{
	const struct te_port *port = gateway->port;

	return !gateway->via.family && pkt->skb->skb_iif == port->dev->ifindex &&
	       (port->bare ? te_packet_is_multicast(pkt) : pkt->skb->pkt_type == PACKET_MULTICAST);
}

#endif
