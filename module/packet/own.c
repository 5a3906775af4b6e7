// SPDX-License-Identifier: GPL-2.0
/* The device's transmit function, by which the stack's frames come in. */
#include <net/sch_generic.h>

#include "budget.h"
#include "device.h"
#include "drop.h"
#include "own.h"
#include "receive.h"

#define TE_OWN_QUEUE_LEN 1000

DEFINE_PER_CPU(struct te_budget, te_budget);

static void te_own_take(struct te_device *te, struct sk_buff *skb)
{
	if (!te_budget_enter_device()) {
		te_drop_quietly(te, skb, TEPLANE_DROP_DEVICE_LOOP);
		return;
	}
	rcu_read_lock();
	te_receive_own(te, skb);
	rcu_read_unlock();
	te_budget_leave_device();
}

static void te_own_work(struct work_struct *work)
{
	struct te_device *te = container_of(work, struct te_device, own.work);
	unsigned int turns = TE_OWN_QUEUE_LEN;
	struct sk_buff *skb;

	/* What has been queued meanwhile has also queued the work item again. */
	while (turns-- && (skb = skb_dequeue(&te->own.queue))) {
		local_bh_disable();
		te_own_take(te, skb);
		local_bh_enable();
		cond_resched();
	}
}

/* A qdisc may call us with its busylock held. A frame can lead to another for this device, as by
 * a route to the bridged ports, and that one would wait for the lock for ever.
 */
static bool te_own_has_qdisc(const struct net_device *dev, const struct sk_buff *skb)
{
	return rcu_dereference_bh(skb_get_tx_queue(dev, skb)->qdisc)->enqueue;
}

netdev_tx_t te_own_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);

	dev_sw_netstats_tx_add(dev, 1, skb->len);
	if (likely(!te_own_has_qdisc(dev, skb))) {
		te_own_take(te, skb);
	} else if (skb_queue_len_lockless(&te->own.queue) < TE_OWN_QUEUE_LEN) {
		skb_queue_tail(&te->own.queue, skb);
		queue_work(system_dfl_wq, &te->own.work);
	} else {
		te_drop_quietly(te, skb, TEPLANE_DROP_TRANSMIT);
	}
	return NETDEV_TX_OK;
}

void te_own_init(struct te_own *own)
{
	skb_queue_head_init(&own->queue);
	INIT_WORK(&own->work, te_own_work);
}

/* Once the kernel no longer calls the transmit function. */
void te_own_stop(struct te_own *own)
{
	cancel_work_sync(&own->work);
	skb_queue_purge(&own->queue);
}
