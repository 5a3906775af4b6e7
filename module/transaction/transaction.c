// SPDX-License-Identifier: GPL-2.0
#include <linux/list_sort.h>
#include <linux/sched/signal.h>
#include <net/netns/generic.h>

#include "datapath/loop.h"
#include "datapath/own.h"
#include "device/enslave.h"
#include "fibsync/queue.h"
#include "transaction.h"

/* A transaction pauses after this many steps, or at the next tick if that comes first. */
#define TE_TXN_STRETCH 512

struct te_txn_net {
	struct mutex lock;		/* held throughout a transaction; comes before RTNL */
	u32 generation;
};

struct te_txn_page {
	struct te_txn_page *next;
	struct te_change changes[];
};

#define TE_PAGE_CHANGES ((PAGE_SIZE - sizeof(struct te_txn_page)) / sizeof(struct te_change))

static unsigned int te_txn_net_id __read_mostly;

/* RTNL guards these two. */
static LIST_HEAD(te_paused_txns);
static u64 te_last_txn_id;

static struct te_txn_net *te_txn_net(const struct net *net)
{
	return net_generic(net, te_txn_net_id);
}

int te_txn_lock(struct net *net)
{
	int err = mutex_lock_killable(&te_txn_net(net)->lock);

	if (!err)
		rtnl_lock();
	return err;
}

void te_txn_unlock(struct net *net)
{
	rtnl_unlock();
	mutex_unlock(&te_txn_net(net)->lock);
}

u32 te_txn_generation(const struct net *net)
{
	return te_txn_net(net)->generation;
}

/* Returns a zeroed change that is in no queue, or NULL. From now on it may be undone. */
struct te_change *te_txn_add(struct te_txn *txn, const struct te_change_ops *ops,
			     struct te_device *te, enum te_verb verb)
{
	struct te_change *change;

	if (txn->free == txn->free_end) {
		struct te_txn_page *page = te_zalloc(PAGE_SIZE);

		if (!page)
			return NULL;
		page->next = txn->pages;
		txn->pages = page;
		txn->free = page->changes;
		txn->free_end = page->changes + TE_PAGE_CHANGES;
	}
	change = txn->free++;
	*change = (struct te_change){ .ops = ops, .te = te, .where = txn->where, .verb = verb };
	list_add_tail(&change->order, &txn->changes);
	txn->count += verb != TE_KEEP;
	return change;
}

/* Forgets a change whose staging has failed, and that has nothing to undo. */
void te_txn_retract(struct te_change *change)
{
	list_del(&change->order);
}

static void te_txn_leave_rtnl(struct te_txn *txn)
{
	list_add(&txn->paused, &te_paused_txns);
	rtnl_unlock();
}

static int te_txn_return_to_rtnl(struct te_txn *txn)
{
	rtnl_lock();
	list_del_init(&txn->paused);
	txn->steps = 0;
	txn->locked_at = jiffies;
	if (txn->settled)
		return -ERESTART;
	return fatal_signal_pending(current) ? -EINTR : 0;
}

/* Call this between steps of any long work. If it fails, the transaction may have been undone, and
 * the caller must return the error without touching anything that it had found.
 */
int te_txn_pause(struct te_txn *txn)
{
	if (++txn->steps < TE_TXN_STRETCH && !time_after(jiffies, txn->locked_at))
		return 0;
	if (!txn->may_pause) {
		cond_resched();
		return fatal_signal_pending(current) ? -EINTR : 0;
	}
	te_txn_leave_rtnl(txn);
	cond_resched();
	return te_txn_return_to_rtnl(txn);
}

static int te_txn_step(struct te_txn *txn)
{
	struct te_change *change = list_first_entry(&txn->queues[txn->phase], struct te_change,
						    queue);
	int next;

	list_del(&change->queue);
	txn->where = change->where;
	next = change->ops->run(txn, change);
	if (next >= 0 && next != TE_PHASE_DONE)
		te_txn_queue(txn, change, next);
	if (next < 0 && !txn->extack->bad_attr)
		NL_SET_BAD_ATTR(txn->extack, txn->where);
	return min(next, 0);
}

/* Runs one of the phases that may fail. */
static int te_txn_try(struct te_txn *txn, enum te_phase phase)
{
	int err = 0;

	txn->phase = phase;
	while (!err && !list_empty(&txn->queues[phase]))
		err = te_txn_step(txn) ?: te_txn_pause(txn);
	return err;
}

static int te_txn_route_cmp(void *reverse, const struct list_head *a, const struct list_head *b)
{
	int order = te_match_precedence(&list_entry(a, struct te_change, queue)->route.match,
					&list_entry(b, struct te_change, queue)->route.match);

	cond_resched();
	return *(bool *)reverse ? -order : order;
}

/* Undoing a transaction leaves its queues alone, so they can be sorted without RTNL. */
static int te_txn_sort(struct te_txn *txn, enum te_phase phase, bool reverse)
{
	bool pauses = txn->may_pause && txn->count > TE_TXN_STRETCH;

	if (txn->count < 2)
		return 0;
	if (pauses)
		te_txn_leave_rtnl(txn);
	list_sort(&reverse, &txn->queues[phase], te_txn_route_cmp);
	return pauses ? te_txn_return_to_rtnl(txn) : 0;
}

/* False if no packet has to choose between the route of the last step and that of @change. */
static bool te_txn_routes_compete(const struct te_txn *txn, const struct te_change *change)
{
	const struct te_match *last = &txn->seen->route.match, *next = &change->route.match;

	if (txn->phase != TE_PHASE_NEW_ROUTES && txn->phase != TE_PHASE_OLD_ROUTES)
		return false;
	return last->dst.len != next->dst.len || last->src.len != next->src.len ||
	       (txn->variants && te_match_precedence(last, next));
}

/* A packet may make several lookups, and a lookup read several entries. So that none sees a later
 * step without an earlier one, the packets that began before the earlier one have to end.
 */
static void te_txn_order_packets(struct te_txn *txn, const struct te_change *change)
{
	bool visible = (txn->phase >= TE_PHASE_NEW_LABELS && txn->phase <= TE_PHASE_OLD_LABELS) ||
		       txn->phase == TE_PHASE_OLD_PORTS;

	if (txn->count < 2 || !visible)
		return;
	if (txn->seen && (txn->seen_in != txn->phase || te_txn_routes_compete(txn, change))) {
		synchronize_net();
		txn->variants = false;
	}
	txn->seen = change;
	txn->seen_in = txn->phase;
}

static void te_txn_announce_next(struct te_txn *txn)
{
	const struct te_change *change;

	txn->announced = txn->announced->next;
	change = list_entry(txn->announced, struct te_change, order);
	if (change->verb == TE_KEEP)
		return;
	te_device_changed(change->te);
	te_ports_follow_routes(change->te);
	if (change->ops->announce)
		change->ops->announce(change);
}

/* These two take one step, and return false if there was none left. */
static bool te_txn_commit_next(struct te_txn *txn)
{
	for (; txn->phase < TE_PHASE_DONE; txn->phase++) {
		const struct list_head *queue = &txn->queues[txn->phase];

		if (!list_empty(queue)) {
			te_txn_order_packets(txn, list_first_entry(queue, struct te_change, queue));
			te_txn_step(txn);
			return true;
		}
		if (txn->phase == TE_PHASE_ANNOUNCE && txn->announced != txn->changes.prev) {
			te_txn_announce_next(txn);
			return true;
		}
	}
	return false;
}

static bool te_txn_undo_next(struct te_txn *txn)
{
	struct te_change *change;

	if (list_empty(&txn->changes))
		return false;
	change = list_last_entry(&txn->changes, struct te_change, order);
	list_del(&change->order);
	if (change->ops->undo)
		change->ops->undo(change);
	return true;
}

static bool te_txn_is_committed(const struct te_txn *txn)
{
	return txn->phase > TE_PHASE_ATTACH;
}

/* A mirror may take over from the routes that are about to be deleted, so it is loaded first.
 * Otherwise the wait is left until the namespace's lock has been released.
 */
static void te_txn_await_mirror(struct te_txn *txn)
{
	if (!txn->awaits_mirror || !txn->may_pause || txn->phase != TE_PHASE_MIRROR ||
	    !list_empty(&txn->queues[TE_PHASE_MIRROR]) ||
	    list_empty(&txn->queues[TE_PHASE_OLD_ROUTES]))
		return;
	te_txn_leave_rtnl(txn);
	te_mirrors_wait(txn->net, true);
	te_txn_return_to_rtnl(txn);
}

/* Not even a fatal signal stops this. */
static void te_txn_finish(struct te_txn *txn)
{
	while (te_txn_is_committed(txn) ? te_txn_commit_next(txn) : te_txn_undo_next(txn)) {
		te_txn_await_mirror(txn);
		te_txn_pause(txn);
	}
}

/* @dev is about to go, or a port of it is about to be added or released. */
static void te_txn_settle_for(const struct net_device *dev)
{
	struct te_txn *txn;

	ASSERT_RTNL();
	list_for_each_entry(txn, &te_paused_txns, paused) {
		if (!net_eq(txn->net, dev_net(dev)))
			continue;
		if (te_device_get(dev) || te_port_get(dev) ||
		    xa_load(&txn->new_ports, dev->ifindex)) {
			list_del_init(&txn->paused);
			txn->settled = true;
			txn->may_pause = false;
			te_txn_finish(txn);
		}
		return;
	}
}

void te_txn_settle(struct te_device *te)
{
	te_txn_settle_for(te->dev);
}

/* Deletes the devices that are to go, or else those that the transaction has made. Whoever has
 * settled the transaction may have been deleting some. So this is left until now, and finds them by
 * their indexes.
 */
static void te_txn_delete_devices(struct te_txn *txn)
{
	enum te_verb verb = te_txn_is_committed(txn) ? TE_DEL : TE_ADD;
	const struct te_change *change;
	LIST_HEAD(doomed);

	for (change = txn->devices; change; change = change->device.next) {
		struct net_device *dev = __dev_get_by_index(txn->net, change->device.ifindex);

		if (change->verb == verb && dev && te_device_get(dev) == change->te)
			unregister_netdevice_queue(dev, &doomed);
	}
	if (!list_empty(&doomed))
		unregister_netdevice_many(&doomed);
}

static void te_txn_init(struct te_txn *txn, bool may_pause)
{
	enum te_phase phase;

	txn->count = 0;
	txn->other_owner = -1;
	txn->busy_group = 0;
	txn->id = ++te_last_txn_id;
	txn->phase = TE_PHASE_SWEEP;
	INIT_LIST_HEAD(&txn->changes);
	for (phase = 0; phase < TE_PHASE_DONE; phase++)
		INIT_LIST_HEAD(&txn->queues[phase]);
	txn->announced = &txn->changes;
	txn->seen = NULL;
	txn->variants = false;
	txn->devices = NULL;
	xa_init_flags(&txn->aliases, XA_FLAGS_ACCOUNT);
	xa_init_flags(&txn->new_ports, XA_FLAGS_ACCOUNT);
	txn->may_pause = may_pause;
	txn->settled = false;
	txn->awaits_mirror = false;
	txn->steps = 0;
	txn->locked_at = jiffies;
	txn->free = txn->own;
	txn->free_end = txn->own + TE_TXN_OWN_CHANGES;
}

static int te_txn_prepare(struct te_txn *txn)
{
	return txn->stage(txn) ?: te_txn_try(txn, TE_PHASE_SWEEP) ?:
	       te_txn_try(txn, TE_PHASE_CHECK) ?: (txn->review ? txn->review(txn) : 0);
}

static int te_txn_commit(struct te_txn *txn)
{
	bool may_pause = txn->may_pause;
	int err;

	err = te_txn_sort(txn, TE_PHASE_NEW_ROUTES, false) ?:
	      te_txn_sort(txn, TE_PHASE_OLD_ROUTES, true);
	if (err)
		return err;
	/* Nobody may find an interface that is half attached, not even while that is undone. */
	txn->may_pause = false;
	err = te_txn_try(txn, TE_PHASE_ATTACH);
	if (err)
		return err;
	txn->may_pause = may_pause;
	txn->phase = TE_PHASE_JOIN;
	te_txn_net(txn->net)->generation += txn->batch && txn->count;
	return 0;
}

static int te_txn_attempt(struct te_txn *txn, bool may_pause)
{
	int err;

	te_txn_init(txn, may_pause);
	err = te_txn_prepare(txn);
	if (!err && !txn->check_only)
		err = te_txn_commit(txn);
	te_txn_finish(txn);
	te_txn_delete_devices(txn);
	xa_destroy(&txn->aliases);
	xa_destroy(&txn->new_ports);
	return err;
}

static void te_txn_free_pages(struct te_txn *txn)
{
	while (txn->pages) {
		struct te_txn_page *page = txn->pages;

		txn->pages = page->next;
		kfree(page);
		cond_resched();
	}
}

/* On failure, nothing has changed. */
int te_txn_run(struct te_txn *txn)
{
	int err = te_txn_lock(txn->net);

	if (err)
		return err;
	txn->pages = NULL;
	err = te_txn_attempt(txn, true);
	if (err == -ERESTART) {
		/* Without pauses, the second attempt cannot be undone by others too. */
		NL_SET_BAD_ATTR(txn->extack, NULL);
		te_txn_free_pages(txn);
		err = te_txn_attempt(txn, false);
	}
	te_txn_unlock(txn->net);
	te_txn_free_pages(txn);
	if (txn->awaits_mirror)
		te_mirrors_wait(txn->net, true);
	return err;
}

static int te_txn_netdev_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	if (event == NETDEV_UNREGISTER)
		te_txn_settle_for(netdev_notifier_info_to_dev(ptr));
	return NOTIFY_DONE;
}

/* It comes before device/notifier.c's, which deletes the port. */
static struct notifier_block te_txn_notifier = {
	.notifier_call	= te_txn_netdev_event,
	.priority	= 1,
};

static int __net_init te_txn_net_init(struct net *net)
{
	mutex_init(&te_txn_net(net)->lock);
	return 0;
}

static struct pernet_operations te_txn_net_ops = {
	.init	= te_txn_net_init,
	.id	= &te_txn_net_id,
	.size	= sizeof(struct te_txn_net),
};

int __init te_txn_register(void)
{
	int err = register_pernet_subsys(&te_txn_net_ops);

	if (err)
		return err;
	err = register_netdevice_notifier(&te_txn_notifier);
	if (err)
		unregister_pernet_subsys(&te_txn_net_ops);
	return err;
}

void te_txn_unregister(void)
{
	unregister_netdevice_notifier(&te_txn_notifier);
	unregister_pernet_subsys(&te_txn_net_ops);
}
