/* SPDX-License-Identifier: GPL-2.0 */
/* Held packets: those that wait for a neighbour's address, or for a path to a station.
 *
 * The code that starts a wait opens a queue under a key, and returns the verdict te_hold() for each
 * packet. When the wait ends, that code closes the queue, and returns each packet to the packet
 * path with te_ctx_init_held() and te_resume(). Bottom halves must be off.
 */
#ifndef _TE_PORT_HOLD_H
#define _TE_PORT_HOLD_H

#include <linux/hashtable.h>
#include <linux/skbuff.h>

struct te_hold {
	spinlock_t lock;		/* guards the rest, and the open queues */
	unsigned int bytes;		/* in all open queues, by truesize */
	DECLARE_HASHTABLE(queues, 7);
};

/* The code that opens a queue allocates it, and may free it once it is closed and empty. */
struct te_hold_queue {
	struct hlist_node node;
	u64 key;
	struct sk_buff_head packets;
	unsigned int bytes;
	unsigned int max_bytes;		/* beyond which the oldest packets are dropped */
};

/* What a held packet waits for. */
struct te_wait {
	struct te_hold *hold;
	u64 key;
	u8 retry;			/* enum te_next */
	bool labelled;
};

void te_hold_init(struct te_hold *hold);
bool te_hold_open(struct te_hold *hold, struct te_hold_queue *queue, u64 key,
		  unsigned int max_bytes);
struct te_hold_queue *te_hold_find(struct te_hold *hold, u64 key);
struct te_hold_queue *te_hold_close(struct te_hold *hold, u64 key, bool (*keep)(u64 key));
struct te_hold_queue *te_hold_close_any(struct te_hold *hold);
bool te_hold_add(struct te_wait wait, struct sk_buff *skb, struct sk_buff_head *evicted);

#endif
