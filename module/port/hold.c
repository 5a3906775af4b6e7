// SPDX-License-Identifier: GPL-2.0
#include "hold.h"

void te_hold_init(struct te_hold *hold)
{
	spin_lock_init(&hold->lock);
	hash_init(hold->queues);
}

static struct te_hold_queue *te_hold_lookup(struct te_hold *hold, u64 key)
{
	struct te_hold_queue *queue;

	lockdep_assert_held(&hold->lock);
	hash_for_each_possible(hold->queues, queue, node, key)
		if (queue->key == key)
			return queue;
	return NULL;
}

/* Returns false, and leaves @queue unused, if another queue is open under @key. */
bool te_hold_open(struct te_hold *hold, struct te_hold_queue *queue, u64 key,
		  unsigned int max_bytes)
{
	bool taken;

	*queue = (struct te_hold_queue){ .key = key, .max_bytes = max_bytes };
	__skb_queue_head_init(&queue->packets);
	spin_lock(&hold->lock);
	taken = te_hold_lookup(hold, key);
	if (!taken)
		hash_add(hold->queues, &queue->node, key);
	spin_unlock(&hold->lock);
	return !taken;
}

/* The caller may dereference the result only if it has a lock that keeps others from closing the
 * queue.
 */
struct te_hold_queue *te_hold_find(struct te_hold *hold, u64 key)
{
	struct te_hold_queue *queue;

	spin_lock(&hold->lock);
	queue = te_hold_lookup(hold, key);
	spin_unlock(&hold->lock);
	return queue;
}

/* Returns the queue, which is now the caller's, or NULL if none is open under @key. It stays open
 * if @keep, which may be NULL, returns true. That is called under the lock, so that no packet can
 * join the queue between the test and the closing.
 */
struct te_hold_queue *te_hold_close(struct te_hold *hold, u64 key, bool (*keep)(u64 key))
{
	struct te_hold_queue *queue;

	spin_lock(&hold->lock);
	queue = keep && keep(key) ? NULL : te_hold_lookup(hold, key);
	if (queue) {
		hash_del(&queue->node);
		WRITE_ONCE(hold->bytes, hold->bytes - queue->bytes);
	}
	spin_unlock(&hold->lock);
	return queue;
}

/* Process context, once nothing else can reach @hold. Returns NULL when all are closed. */
struct te_hold_queue *te_hold_close_any(struct te_hold *hold)
{
	struct te_hold_queue *queue;
	unsigned int bucket;

	hash_for_each(hold->queues, bucket, queue, node) {
		hash_del(&queue->node);
		hold->bytes -= queue->bytes;
		return queue;
	}
	return NULL;
}

/* Called by te_finish() for the verdict TE_HOLD. Returns false if the queue has been closed.
 * Otherwise takes @skb, and moves the packets that no longer fit to @evicted.
 */
bool te_hold_add(struct te_wait wait, struct sk_buff *skb, struct sk_buff_head *evicted)
{
	struct te_hold *hold = wait.hold;
	struct te_hold_queue *queue;
	unsigned int before;

	spin_lock(&hold->lock);
	queue = te_hold_lookup(hold, wait.key);
	if (queue) {
		before = queue->bytes;
		queue->bytes += skb->truesize;
		__skb_queue_tail(&queue->packets, skb);
		/* The newest packets are the ones to keep (RFC 4861, 7.2.2). */
		while (queue->bytes > queue->max_bytes && skb_queue_len(&queue->packets) > 1) {
			skb = __skb_dequeue(&queue->packets);
			queue->bytes -= skb->truesize;
			__skb_queue_tail(evicted, skb);
		}
		WRITE_ONCE(hold->bytes, hold->bytes + queue->bytes - before);
	}
	spin_unlock(&hold->lock);
	return queue;
}
