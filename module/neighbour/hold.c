// SPDX-License-Identifier: GPL-2.0
/* The kernel's entry has a queue too, but what fails there goes uncounted, and
 * draws an ICMP error only if it has a kernel route. Ours have its bounds: a
 * queue for each incomplete entry, of at most unres_qlen_bytes.
 */
#include <net/neighbour.h>

#include "hold.h"
#include "packet/drop.h"
#include "port.h"

struct te_hold_queue {
	struct hlist_node node;
	/* Only compared. An entry sends a last event before it is freed. */
	const struct neighbour *neigh;
	struct sk_buff_head packets;
	unsigned int bytes;
};

void te_hold_init(struct te_hold *hold)
{
	spin_lock_init(&hold->lock);
	hash_init(hold->queues);
}

static struct te_hold_queue *te_hold_find(struct te_hold *hold, const struct neighbour *neigh)
{
	struct te_hold_queue *queue;

	lockdep_assert_held(&hold->lock);
	hash_for_each_possible(hold->queues, queue, node, (unsigned long)neigh)
		if (queue->neigh == neigh)
			return queue;
	return NULL;
}

static bool te_neigh_is_pending(const struct neighbour *neigh)
{
	return READ_ONCE(neigh->nud_state) & NUD_INCOMPLETE && !READ_ONCE(neigh->dead);
}

static void te_hold_enqueue(struct te_port *port, const struct neighbour *neigh,
			    struct sk_buff *skb)
{
	struct te_hold_queue *queue = te_hold_find(&port->hold, neigh);
	unsigned int limit = NEIGH_VAR(neigh->parms, QUEUE_LEN_BYTES);

	if (!queue) {
		queue = kzalloc_obj(*queue, GFP_ATOMIC | __GFP_NOWARN);
		if (!queue) {
			te_drop_quietly(port->te, skb, TEPLANE_DROP_NO_MEMORY);
			return;
		}
		queue->neigh = neigh;
		__skb_queue_head_init(&queue->packets);
		hash_add(port->hold.queues, &queue->node, (unsigned long)neigh);
	}
	/* The port that it came in by may go while it waits. */
	skb->dev = port->dev;
	queue->bytes += skb->truesize;
	__skb_queue_tail(&queue->packets, skb);

	/* The newest packets are the ones to keep (RFC 4861, 7.2.2). */
	while (queue->bytes > limit && skb_queue_len(&queue->packets) > 1) {
		skb = __skb_dequeue(&queue->packets);
		queue->bytes -= skb->truesize;
		te_drop_quietly(port->te, skb, TEPLANE_DROP_HOLD_FULL);
	}
}

static void te_hold_settle(struct te_port *port, struct neighbour *neigh, struct sk_buff *skb)
{
	u8 mac[MAX_ADDR_LEN] __aligned(2) = {};

	/* A dying entry's event comes under the table's lock, which an error could need. */
	if (unlikely(READ_ONCE(neigh->dead))) {
		te_drop_quietly(port->te, skb, TEPLANE_DROP_UNRESOLVED);
		return;
	}
	if (unlikely(!(READ_ONCE(neigh->nud_state) & NUD_VALID))) {
		te_drop_leaving(port, skb, TEPLANE_DROP_UNRESOLVED);
		return;
	}
	neigh_ha_snapshot(mac, neigh, port->dev);
	if (unlikely(te_port_is_own_mac(port, mac)))
		te_drop_quietly(port->te, skb, TEPLANE_DROP_UNRESOLVED);
	else
		te_port_transmit(port, skb, te_amount_of(skb), te_mac_word(mac));
}

/* An entry changes before its event takes our lock. So if it is pending under
 * that lock, an event is still to come and will find the packet.
 */
void te_hold_or_transmit(struct te_port *port, struct neighbour *neigh, struct sk_buff *skb)
{
	if (unlikely(te_neigh_is_pending(neigh))) {
		bool held;

		spin_lock(&port->hold.lock);
		held = te_neigh_is_pending(neigh);
		if (held)
			te_hold_enqueue(port, neigh, skb);
		spin_unlock(&port->hold.lock);
		if (held)
			return;
	}
	te_hold_settle(port, neigh, skb);
}

/* Sends or drops what waited for @neigh, unless it is still pending. */
void te_hold_release(struct te_port *port, struct neighbour *neigh)
{
	struct te_hold_queue *queue;
	struct sk_buff *skb;

	spin_lock(&port->hold.lock);
	queue = te_neigh_is_pending(neigh) ? NULL : te_hold_find(&port->hold, neigh);
	if (queue)
		hash_del(&queue->node);
	spin_unlock(&port->hold.lock);
	if (!queue)
		return;

	while ((skb = __skb_dequeue(&queue->packets)))
		te_hold_settle(port, neigh, skb);
	kfree(queue);
}

/* For a port that neither packets nor events can reach any more. */
void te_hold_purge(struct te_port *port)
{
	struct te_hold_queue *queue;
	struct hlist_node *next;
	struct sk_buff *skb;
	unsigned int bucket;

	hash_for_each_safe(port->hold.queues, bucket, next, queue, node) {
		local_bh_disable();
		while ((skb = __skb_dequeue(&queue->packets)))
			te_drop_quietly(port->te, skb, TEPLANE_DROP_UNRESOLVED);
		local_bh_enable();
		kfree(queue);
	}
}
