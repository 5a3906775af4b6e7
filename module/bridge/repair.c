// SPDX-License-Identifier: GPL-2.0
#include <net/dst.h>

#include "control.h"
#include "frame.h"
#include "repair.h"

#define TE_REPAIR_WAIT		(HZ / 8)
#define TE_REPAIR_REQUESTS	2
#define TE_REPAIR_MAX		2048
#define TE_REPAIR_MAX_FRAMES	1000
#define TE_REPAIR_MAX_BYTES	SZ_8M

/* New repairs per second, and in a burst. Any host can make up a destination, so stations that no
 * switch has known get a lower rate, and only half of TE_REPAIR_MAX_BYTES. They then cannot crowd
 * out the repairs that follow the loss of a link.
 */
#define TE_REPAIR_RATE		1000
#define TE_REPAIR_UNKNOWN_RATE	100

struct te_repair {
	struct te_hold_queue queue;	/* opened and closed under the bridge's lock */
	struct list_head by_due;
	unsigned long due;
	unsigned int requests;
	u32 sequence;			/* of the last Request */
	u8 requester[ETH_ALEN] __aligned(2);
};

static struct te_repair *te_repair_find(struct te_repairs *repairs, u64 key)
{
	struct te_hold_queue *queue = te_hold_find(&repairs->hold, key);

	return queue ? container_of(queue, struct te_repair, queue) : NULL;
}

static void te_repair_announce(struct te_device *te, u64 key, enum teplane_repair stage,
			       const struct te_port *port)
{
	te_announce(te, TEPLANE_CMD_REPAIR_NTF, .port = port, .station = key, .repair = stage);
}

/* Makes the repair's next Request, for the caller to flood once it has dropped the lock. */
static void te_repair_ask(struct te_device *te, struct te_repair *repair,
			  struct teplane_control *request)
{
	struct te_repairs *repairs = &te->bridge->repairs;

	te_control_init(te, request, TEPLANE_CONTROL_REQUEST, repair->queue.key, repair->requester);
	te_control_number(te, request);
	te_stats_add(te->stats, TE_STAT_REQUESTS, 1);
	repair->sequence = ntohl(request->sequence);
	repair->requests++;
	repair->due = jiffies + TE_REPAIR_WAIT;
	list_move_tail(&repair->by_due, &repairs->by_due);
	queue_delayed_work(system_highpri_wq, &repairs->work, TE_REPAIR_WAIT);
}

static struct te_repair *te_repair_add(struct te_device *te, u64 key, bool known,
				       const struct sk_buff *skb)
{
	u32 rate = known ? TE_REPAIR_RATE : TE_REPAIR_UNKNOWN_RATE;
	struct te_repairs *repairs = &te->bridge->repairs;
	struct te_repair *repair;

	if (repairs->count == TE_REPAIR_MAX ||
	    !te_limit_allow(known ? &repairs->lost_limit : &repairs->unknown_limit, rate, rate))
		return NULL;
	repair = te_zalloc_nowait(te->memcg, sizeof(*repair));
	if (!repair)
		return NULL;
	ether_addr_copy(repair->requester, eth_hdr(skb)->h_source);
	INIT_LIST_HEAD(&repair->by_due);
	te_hold_open(&repairs->hold, &repair->queue, key, UINT_MAX);
	WRITE_ONCE(repairs->count, repairs->count + 1);
	return repair;
}

/* The repair and its frames become the caller's. */
static void te_repair_unlink(struct te_repairs *repairs, struct te_repair *repair)
{
	te_hold_close(&repairs->hold, repair->queue.key, NULL);
	list_del(&repair->by_due);
	WRITE_ONCE(repairs->count, repairs->count - 1);
}

/* Finds or starts a repair with room for @skb. For a new repair, fills in @request, which the
 * caller floods. Returns a drop reason.
 */
static int te_repair_ensure(struct te_device *te, const struct sk_buff *skb, u64 key, bool known,
			    struct teplane_control *request)
{
	unsigned int room = known ? TE_REPAIR_MAX_BYTES : TE_REPAIR_MAX_BYTES / 2;
	struct te_repairs *repairs = &te->bridge->repairs;
	struct te_repair *repair = te_repair_find(repairs, key);

	if (READ_ONCE(repairs->hold.bytes) + skb->truesize > room ||
	    (repair && skb_queue_len_lockless(&repair->queue.packets) >= TE_REPAIR_MAX_FRAMES))
		return TEPLANE_DROP_HOLD_FULL;
	if (repair)
		return TE_OK;
	repair = te_repair_add(te, key, known, skb);
	if (!repair)
		return TEPLANE_DROP_REPAIR_LIMIT;
	te_repair_ask(te, repair, request);
	return TE_OK;
}

/* The verdict on a frame for the station @key, which had no usable port. */
int te_repair_hold(struct te_ctx *ctx, u64 key)
{
	struct teplane_control request = {};
	struct sk_buff *skb = ctx->pkt.skb;
	struct te_device *te = ctx->te;
	struct te_station *station;
	struct te_port *port;
	int reason = TE_OK;

	/* Look again under the lock. Whoever learns the station after this closes the queue. */
	spin_lock(&te->bridge->lock);
	station = te_station_find(te, key);
	port = te_station_port(station);
	if (!port)
		reason = te_repair_ensure(te, skb, key,
					  station || te_link_is_switch(&ctx->in->bridged),
					  &request);
	spin_unlock(&te->bridge->lock);
	if (port)
		return te_frame_forward_held(ctx, port);
	if (reason)
		return te_drop(reason);

	if (request.op) {
		te_repair_announce(te, key, TEPLANE_REPAIR_BEGUN, NULL);
		te_control_flood(te, &request, NULL);
	}
	/* The frame's socket and route may go away while the frame waits. */
	skb_orphan(skb);
	skb_dst_drop(skb);
	nf_reset_ct(skb);
	return te_hold(ctx, &te->bridge->repairs.hold, key, TE_BRIDGE);
}

/* Sends the frames that are held for the station @key by @port. The port is passed in because the
 * table may have had no room to learn the station.
 */
void te_repair_release(struct te_port *port, u64 key)
{
	struct te_bridge *bridge = port->te->bridge;
	struct te_repair *repair;
	struct te_ctx ctx;

	if (!READ_ONCE(bridge->repairs.count))
		return;
	spin_lock(&bridge->lock);
	repair = te_repair_find(&bridge->repairs, key);
	if (repair)
		te_repair_unlink(&bridge->repairs, repair);
	spin_unlock(&bridge->lock);
	if (!repair)
		return;

	while (te_ctx_init_held(&ctx, port->te, &repair->queue))
		te_resume(&ctx, te_frame_forward_held(&ctx, port));
	te_repair_announce(port->te, key, TEPLANE_REPAIR_DONE, port);
	kfree(repair);
}

/* If this is the station's edge switch, locks the station to its host port, as the Reply will lock
 * it on the other switches, and returns true.
 */
static bool te_repair_claim(struct te_device *te, u64 key)
{
	struct te_station *station;
	struct te_port *port;

	spin_lock(&te->bridge->lock);
	station = te_station_find(te, key);
	port = te_station_host_port(station);
	if (port)
		te_station_lock(station, port, true);
	spin_unlock(&te->bridge->lock);
	return port;
}

/* Floods a Path Reply if the station is on a host port here, and returns whether it is. */
bool te_repair_answer(struct te_device *te, u64 key, const u8 *requester)
{
	struct teplane_control reply;

	if (!te_key_is_own(te, key) && !te_repair_claim(te, key))
		return false;
	if (!te_limit_allow(&te->bridge->reply_limit, TE_REPAIR_RATE, TE_REPAIR_RATE)) {
		te_stats_add(te->stats, TEPLANE_DROP_REPAIR_LIMIT, 1);
		return true;
	}
	te_control_init(te, &reply, TEPLANE_CONTROL_REPLY, key, requester);
	te_control_originate(te, &reply);
	te_stats_add(te->stats, TE_STAT_REPLIES, 1);
	return true;
}

/* Gives every switch a new path to the station, although no frame is waiting for one. */
void te_repair_renew(struct te_device *te, u64 key)
{
	struct teplane_control request;

	if (!READ_ONCE(te->bridge->peers) ||
	    !te_limit_allow(&te->bridge->repairs.renew_limit, TE_REPAIR_UNKNOWN_RATE,
			    TE_REPAIR_UNKNOWN_RATE) ||
	    te_repair_answer(te, key, NULL))
		return;
	te_control_init(te, &request, TEPLANE_CONTROL_REQUEST, key, NULL);
	te_control_originate(te, &request);
	te_stats_add(te->stats, TE_STAT_REQUESTS, 1);
}

/* Process context. Floods the frames of an unanswered repair, and frees the repair. There may be
 * many frames, each for every port, so this reschedules between them.
 */
static void te_repair_give_up(struct te_device *te, struct te_repair *repair)
{
	struct te_ctx ctx;

	te_repair_announce(te, repair->queue.key, TEPLANE_REPAIR_UNANSWERED, NULL);
	while (te_ctx_init_held(&ctx, te, &repair->queue)) {
		ctx.flood.sequence = repair->sequence;
		te_packet_path_enter();
		te_resume(&ctx, TE_UNKNOWN_UNICAST);
		te_packet_path_exit();
		cond_resched();
	}
	kfree(repair);
}

/* Process context. Retries or gives up the first repair that is due. False if none is due. */
static bool te_repairs_step(struct te_device *te)
{
	struct te_repairs *repairs = &te->bridge->repairs;
	struct teplane_control request = {};
	struct te_repair *repair;

	te_packet_path_enter();
	spin_lock(&te->bridge->lock);
	repair = list_first_entry_or_null(&repairs->by_due, struct te_repair, by_due);
	if (repair && time_before(jiffies, repair->due)) {
		mod_delayed_work(system_highpri_wq, &repairs->work, te_jiffies_until(repair->due));
		repair = NULL;
	} else if (repair && repair->requests < TE_REPAIR_REQUESTS) {
		te_repair_ask(te, repair, &request);
	} else if (repair) {
		te_repair_unlink(repairs, repair);
		te_stats_add(te->stats, TE_STAT_UNANSWERED, 1);
	}
	spin_unlock(&te->bridge->lock);
	if (request.op)
		te_control_flood(te, &request, NULL);
	te_packet_path_exit();

	if (repair && !request.op)
		te_repair_give_up(te, repair);
	return repair;
}

static void te_repairs_work(struct work_struct *work)
{
	struct te_device *te = container_of(work, struct te_bridge, repairs.work.work)->te;

	while (te_repairs_step(te))
		cond_resched();
}

void te_repairs_init(struct te_repairs *repairs)
{
	te_hold_init(&repairs->hold);
	INIT_LIST_HEAD(&repairs->by_due);
	INIT_DELAYED_WORK(&repairs->work, te_repairs_work);
}

/* Process context, once frames no longer reach the switch. */
void te_repairs_stop(struct te_device *te)
{
	struct te_repairs *repairs = &te->bridge->repairs;
	struct te_repair *repair, *next;

	cancel_delayed_work_sync(&repairs->work);
	list_for_each_entry_safe(repair, next, &repairs->by_due, by_due) {
		spin_lock_bh(&te->bridge->lock);
		te_repair_unlink(repairs, repair);
		spin_unlock_bh(&te->bridge->lock);
		te_drop_held(te, &repair->queue, TEPLANE_DROP_BLOCKED);
		kfree(repair);
	}
}
