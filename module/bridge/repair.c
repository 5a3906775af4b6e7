// SPDX-License-Identifier: GPL-2.0
#include <net/dst.h>

#include "control.h"
#include "netlink/event.h"
#include "output.h"
#include "packet/drop.h"
#include "sweep.h"

#define TE_REPAIR_WAIT		(HZ / 8)
#define TE_REPAIR_REQUESTS	2
#define TE_REPAIR_MAX		2048
#define TE_REPAIR_MAX_FRAMES	1000
#define TE_REPAIR_MAX_BYTES	SZ_8M

/* A second, and in a burst. Any host can make up a station, so those that no switch has
 * known get less, and only half of the bytes. They cannot crowd out the repairs of a cut.
 */
#define TE_REPAIR_RATE		1000
#define TE_REPAIR_UNKNOWN_RATE	100

struct te_repair {
	struct hlist_node node;
	struct list_head by_due;
	unsigned long due;
	unsigned int requests;
	u64 key;
	u32 sequence;			/* of the last Request */
	u8 seeker[ETH_ALEN] __aligned(2);
	struct sk_buff_head frames;
	unsigned int bytes;
};

static struct te_repair *te_repair_find(struct te_repairs *repairs, u64 key)
{
	struct te_repair *repair;

	hash_for_each_possible(repairs->pending, repair, node, key)
		if (repair->key == key)
			return repair;
	return NULL;
}

/* Makes the repair's next Request, for the caller to flood once it has dropped the lock. */
static void te_repair_ask(struct te_device *te, struct te_repair *repair,
			  struct teplane_control *request)
{
	struct te_repairs *repairs = &te->bridge.repairs;

	te_control_init(te, request, TEPLANE_CONTROL_REQUEST, repair->key, repair->seeker);
	te_control_number(te, request);
	te_tallies_add(te->tallies, TE_TALLY_REQUESTS, 1);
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
	struct te_repairs *repairs = &te->bridge.repairs;
	struct te_repair *repair;

	if (repairs->count == TE_REPAIR_MAX ||
	    !te_limit_allow(known ? &repairs->lost_limit : &repairs->unknown_limit, rate, rate))
		return NULL;
	repair = te_zalloc_for_packet(te, sizeof(*repair));
	if (!repair)
		return NULL;
	repair->key = key;
	ether_addr_copy(repair->seeker, eth_hdr(skb)->h_source);
	__skb_queue_head_init(&repair->frames);
	INIT_LIST_HEAD(&repair->by_due);
	hash_add(repairs->pending, &repair->node, key);
	WRITE_ONCE(repairs->count, repairs->count + 1);
	return repair;
}

/* The repair and its frames become the caller's. */
static void te_repair_unlink(struct te_repairs *repairs, struct te_repair *repair)
{
	hash_del(&repair->node);
	list_del(&repair->by_due);
	WRITE_ONCE(repairs->count, repairs->count - 1);
	repairs->bytes -= repair->bytes;
}

/* Sets @request's op if there is one to flood. */
static int te_repair_enqueue(struct te_device *te, struct sk_buff *skb, u64 key, bool known,
			     struct teplane_control *request)
{
	unsigned int room = known ? TE_REPAIR_MAX_BYTES : TE_REPAIR_MAX_BYTES / 2;
	struct te_repairs *repairs = &te->bridge.repairs;
	struct te_repair *repair = te_repair_find(repairs, key);

	if (repairs->bytes + skb->truesize > room ||
	    (repair && skb_queue_len(&repair->frames) == TE_REPAIR_MAX_FRAMES))
		return TEPLANE_DROP_HOLD_FULL;
	if (!repair) {
		repair = te_repair_add(te, key, known, skb);
		if (!repair)
			return TEPLANE_DROP_REPAIR_LIMIT;
		te_repair_ask(te, repair, request);
	}
	__skb_queue_tail(&repair->frames, skb);
	repair->bytes += skb->truesize;
	repairs->bytes += skb->truesize;
	return TE_OK;
}

/* For a frame that found no way. Consumes it if it returns TE_OK. */
int te_repair_hold(struct te_port *in, struct sk_buff *skb, u64 key)
{
	struct teplane_control request = {};
	struct te_device *te = in->te;
	struct te_station *station;
	struct te_port *way;
	int verdict = TE_OK;
	bool known;

	/* Its socket, its route and its port may all go while it waits. */
	skb_orphan(skb);
	skb_dst_drop(skb);
	nf_reset_ct(skb);
	skb->dev = te->dev;
	skb->skb_iif = in->dev->ifindex;

	/* A way that is found after this look will find the frame. */
	spin_lock(&te->bridge.lock);
	station = te_station_find(te, key);
	way = te_station_way(station);
	known = station || te_link_is_switch(&in->bridged);
	if (!way)
		verdict = te_repair_enqueue(te, skb, key, known, &request);
	spin_unlock(&te->bridge.lock);

	if (way)
		te_frame_send_held(way, skb);
	if (request.op) {
		te_event_repair(te, key, TEPLANE_REPAIR_BEGUN, NULL);
		te_control_flood(te, &request, NULL);
	}
	return verdict;
}

/* The way to the station has been found, though the table may have had no room for it. */
void te_repair_release(struct te_port *way, u64 key)
{
	struct te_bridge *bridge = &way->te->bridge;
	struct te_repair *repair;
	struct sk_buff *skb;

	if (!READ_ONCE(bridge->repairs.count))
		return;
	spin_lock(&bridge->lock);
	repair = te_repair_find(&bridge->repairs, key);
	if (repair)
		te_repair_unlink(&bridge->repairs, repair);
	spin_unlock(&bridge->lock);
	if (!repair)
		return;

	while ((skb = __skb_dequeue(&repair->frames)))
		te_frame_send_held(way, skb);
	te_event_repair(way->te, key, TEPLANE_REPAIR_DONE, way);
	kfree(repair);
}

/* If this is the station's edge switch, locks it there as a Reply does elsewhere. */
static bool te_repair_claim(struct te_device *te, u64 key)
{
	struct te_station *station;
	struct te_port *way;

	spin_lock(&te->bridge.lock);
	station = te_station_find(te, key);
	way = te_station_host_way(station);
	if (way)
		te_station_lock(station, way, true);
	spin_unlock(&te->bridge.lock);
	return way;
}

/* Floods a Path Reply if the station is on a host port here, and returns whether it is. */
bool te_repair_answer(struct te_device *te, u64 key, const u8 *seeker)
{
	struct teplane_control reply;

	if (!te_key_is_own(te, key) && !te_repair_claim(te, key))
		return false;
	if (!te_limit_allow(&te->bridge.reply_limit, TE_REPAIR_RATE, TE_REPAIR_RATE)) {
		te_tallies_add(te->tallies, TEPLANE_DROP_REPAIR_LIMIT, 1);
		return true;
	}
	te_control_init(te, &reply, TEPLANE_CONTROL_REPLY, key, seeker);
	te_control_originate(te, &reply);
	te_tallies_add(te->tallies, TE_TALLY_REPLIES, 1);
	return true;
}

/* Gives every switch a fresh way to the station, though no frame waits for it. */
void te_repair_renew(struct te_device *te, u64 key)
{
	struct teplane_control request;

	if (!te_frame_has_switches(te) ||
	    !te_limit_allow(&te->bridge.repairs.renew_limit, TE_REPAIR_UNKNOWN_RATE,
			    TE_REPAIR_UNKNOWN_RATE) ||
	    te_repair_answer(te, key, NULL))
		return;
	te_control_init(te, &request, TEPLANE_CONTROL_REQUEST, key, NULL);
	te_control_originate(te, &request);
	te_tallies_add(te->tallies, TE_TALLY_REQUESTS, 1);
}

/* Process context. Each of many frames may go to every port, so others get a turn between them. */
static void te_repair_give_up(struct te_device *te, struct te_repair *repair)
{
	struct sk_buff *skb;

	te_event_repair(te, repair->key, TEPLANE_REPAIR_UNANSWERED, NULL);
	while ((skb = __skb_dequeue(&repair->frames))) {
		te_bridge_enter();
		te_sweep_held(te, skb, repair->sequence);
		te_bridge_exit();
		cond_resched();
	}
	kfree(repair);
}

/* Process context. Sees to the repair that has waited longest. Returns false if none is due. */
static bool te_repairs_step(struct te_device *te)
{
	struct te_repairs *repairs = &te->bridge.repairs;
	struct teplane_control request = {};
	struct te_repair *repair;

	te_bridge_enter();
	spin_lock(&te->bridge.lock);
	repair = list_first_entry_or_null(&repairs->by_due, struct te_repair, by_due);
	if (repair && time_before(jiffies, repair->due)) {
		mod_delayed_work(system_highpri_wq, &repairs->work, te_jiffies_until(repair->due));
		repair = NULL;
	} else if (repair && repair->requests < TE_REPAIR_REQUESTS) {
		te_repair_ask(te, repair, &request);
	} else if (repair) {
		te_repair_unlink(repairs, repair);
		te_tallies_add(te->tallies, TE_TALLY_UNANSWERED, 1);
	}
	spin_unlock(&te->bridge.lock);
	if (request.op)
		te_control_flood(te, &request, NULL);
	te_bridge_exit();

	if (repair && !request.op)
		te_repair_give_up(te, repair);
	return repair;
}

static void te_repairs_work(struct work_struct *work)
{
	struct te_device *te = container_of(work, struct te_device, bridge.repairs.work.work);

	while (te_repairs_step(te))
		cond_resched();
}

void te_repairs_init(struct te_repairs *repairs)
{
	hash_init(repairs->pending);
	INIT_LIST_HEAD(&repairs->by_due);
	INIT_DELAYED_WORK(&repairs->work, te_repairs_work);
}

/* Process context, once frames no longer reach the switch. */
void te_repairs_stop(struct te_device *te)
{
	struct te_repairs *repairs = &te->bridge.repairs;
	struct te_repair *repair, *next;
	struct sk_buff *skb;

	cancel_delayed_work_sync(&repairs->work);
	list_for_each_entry_safe(repair, next, &repairs->by_due, by_due) {
		te_repair_unlink(repairs, repair);
		local_bh_disable();
		while ((skb = __skb_dequeue(&repair->frames)))
			te_drop_quietly(te, skb, TEPLANE_DROP_BLOCKED);
		local_bh_enable();
		kfree(repair);
	}
}
