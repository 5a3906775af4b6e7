/* SPDX-License-Identifier: GPL-2.0 */
/* Packets that wait for a neighbour's address. */
#ifndef _TE_NEIGHBOUR_HOLD_H
#define _TE_NEIGHBOUR_HOLD_H

#include <linux/hashtable.h>
#include <linux/spinlock.h>

struct neighbour;
struct sk_buff;
struct te_port;

struct te_hold {
	spinlock_t lock;		/* guards @queues and all in them */
	DECLARE_HASHTABLE(queues, 5);
};

void te_hold_init(struct te_hold *hold);
void te_hold_or_transmit(struct te_port *port, struct neighbour *neigh, struct sk_buff *skb);
void te_hold_release(struct te_port *port, struct neighbour *neigh);
void te_hold_purge(struct te_port *port);

#endif
