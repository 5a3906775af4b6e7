// SPDX-License-Identifier: GPL-2.0
#include "budget.h"
#include "classify.h"
#include "loop.h"
#include "own.h"
#include "route/table.h"
#include "state.h"

#define TE_XMIT_QUEUE_LEN 1000

/* Prepares a frame for the switch, which expects its VLAN tag in the sk_buff's metadata. */
static int te_own_to_bridge(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;

	skb_reset_mac_len(skb);
	if (eth_type_vlan(skb->protocol) && !skb_vlan_tag_present(skb))
		ctx->pkt.skb = skb_vlan_untag(skb);
	return ctx->pkt.skb ? TE_BRIDGE : te_drop(TEPLANE_DROP_BAD_HEADER);
}

/* Makes the frame look as if the device had received it, and returns its first stage. */
static int te_own_parse(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;
	struct te_device *te = ctx->te;
	bool forwarded = skb->skb_iif;

	if (!pskb_may_pull(skb, ETH_HLEN))
		return te_drop(TEPLANE_DROP_BAD_HEADER);
	skb->pkt_type = PACKET_HOST;
	skb->protocol = eth_type_trans(skb, te->dev);
	skb_reset_network_header(skb);
	skb->skb_iif = te->dev->ifindex;
	te_packet_init(&ctx->pkt, skb);

	if (skb->pkt_type == PACKET_HOST)
		return te_is_addressed_to_us(skb) && te_skb_is_ip(skb) ? TE_ROUTE : TE_CONSUME;
	/* The router's own multicast is routed as well as bridged. */
	if (!forwarded && READ_ONCE(te->routes->multicast) &&
	    te_is_addressed_to_group(ctx->pkt.skb))
		te_resume_clone(ctx, TE_ROUTE);
	return te_own_to_bridge(ctx);
}

static void te_own_drop(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason)
{
	struct te_ctx ctx;

	te_ctx_init(&ctx, te->self, skb, false);
	te_run(&ctx, te_drop_silently(&ctx, reason));
}

static void te_own_send(struct te_device *te, struct sk_buff *skb)
{
	struct te_ctx ctx;

	if (!te_budget_enter_xmit()) {
		te_own_drop(te, skb, TEPLANE_DROP_DEVICE_LOOP);
		return;
	}
	rcu_read_lock();
	te_ctx_init(&ctx, te->self, skb, false);
	te_run(&ctx, te_own_parse(&ctx));
	rcu_read_unlock();
	te_budget_leave_xmit();
}

static void te_own_work(struct work_struct *work)
{
	struct te_datapath *datapath = container_of(work, struct te_datapath, xmit_work);
	unsigned int turns = TE_XMIT_QUEUE_LEN;
	struct sk_buff *skb;

	/* The loop can be bounded, as te_own_xmit() queues the work again with each new frame. */
	while (turns-- && (skb = skb_dequeue(&datapath->xmit_queue))) {
		local_bh_disable();
		te_own_send(datapath->te, skb);
		local_bh_enable();
		cond_resched();
	}
}

static bool te_own_has_qdisc(const struct net_device *dev, const struct sk_buff *skb)
{
	return rcu_dereference_bh(skb_get_tx_queue(dev, skb)->qdisc)->enqueue;
}

/* A qdisc may call this with its busylock held. Handling a frame can send another frame to this
 * device, for example by a route to the bridged ports, and that would deadlock. So when the device
 * has a qdisc, a work item handles the frames.
 */
netdev_tx_t te_own_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct te_device *te = netdev_priv(dev);
	struct te_datapath *datapath = te->datapath;

	dev_sw_netstats_tx_add(dev, 1, skb->len);
	if (likely(!te_own_has_qdisc(dev, skb))) {
		te_own_send(te, skb);
	} else if (skb_queue_len_lockless(&datapath->xmit_queue) < TE_XMIT_QUEUE_LEN) {
		skb_queue_tail(&datapath->xmit_queue, skb);
		queue_work(system_dfl_wq, &datapath->xmit_work);
	} else {
		te_own_drop(te, skb, TEPLANE_DROP_TRANSMIT);
	}
	return NETDEV_TX_OK;
}

void te_own_init(struct te_device *te)
{
	te->datapath->te = te;
	skb_queue_head_init(&te->datapath->xmit_queue);
	INIT_WORK(&te->datapath->xmit_work, te_own_work);
}

/* Call this once the kernel no longer calls te_own_xmit(). */
void te_own_stop(struct te_device *te)
{
	cancel_work_sync(&te->datapath->xmit_work);
	skb_queue_purge(&te->datapath->xmit_queue);
}
