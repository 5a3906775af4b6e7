// SPDX-License-Identifier: GPL-2.0
#include <net/xfrm.h>

#include "queue.h"
#include "rib.h"
#include "route/rules.h"

/* With this many more changes queued than it has routes, a mirror loads the tables anew. */
#define TE_MIRROR_MAX_BACKLOG 65536

static DEFINE_SPINLOCK(te_busy_lock);	/* inside a mirror's lock */
static LIST_HEAD(te_busy_mirrors);
static struct work_struct *te_mirror_work __ro_after_init;

/* Work gets a ticket when it is requested, so that a waiter can ignore what came after it. */
static atomic64_t te_mirror_tickets;
static DECLARE_WAIT_QUEUE_HEAD(te_mirror_waiters);

void __init te_queue_init(struct work_struct *work)
{
	te_mirror_work = work;
}

void te_mirror_kick(struct te_mirror *mirror)
{
	spin_lock_bh(&te_busy_lock);
	if (list_empty(&mirror->busy))
		list_add_tail(&mirror->busy, &te_busy_mirrors);
	spin_unlock_bh(&te_busy_lock);
	queue_work(system_dfl_wq, te_mirror_work);
}

/* Returns the mirror whose turn it is, or NULL. */
struct te_mirror *te_mirrors_take_busy(void)
{
	struct te_mirror *mirror;

	spin_lock_bh(&te_busy_lock);
	mirror = list_first_entry_or_null(&te_busy_mirrors, struct te_mirror, busy);
	if (mirror)
		list_del_init(&mirror->busy);
	spin_unlock_bh(&te_busy_lock);
	return mirror;
}

static void te_mirror_request(struct te_mirror *mirror, enum te_family family)
{
	struct te_mirror_family *state = &mirror->families[family];

	lockdep_assert_held(&mirror->lock);
	if (state->requested || mirror->stopped)
		return;
	state->requested = atomic64_inc_return(&te_mirror_tickets);
	te_mirror_kick(mirror);
}

/* Until the work item has replaced the rib, it only leaves packets to the kernel. */
static void te_mirror_give_up(struct te_mirror *mirror, enum te_family family)
{
	struct te_mirror_family *state = &mirror->families[family];

	WRITE_ONCE(state->restart, true);
	if (state->rib)
		WRITE_ONCE(state->rib->table.withheld, TEPLANE_UNMIRRORED_STALE);
	te_mirror_request(mirror, family);
}

/* Has the kernel's tables loaded anew. */
void te_mirror_restart_family(struct te_device *te, enum te_family family)
{
	spin_lock_bh(&te->mirror->lock);
	te_mirror_give_up(te->mirror, family);
	spin_unlock_bh(&te->mirror->lock);
}

void te_mirror_restart(struct te_device *te)
{
	te_mirror_restart_family(te, TE_IPV4);
	te_mirror_restart_family(te, TE_IPV6);
}

/* Under the mirror's lock. NULL if changes are of no use, as the tables will be loaded anew. */
static struct te_rib *te_mirror_live_rib(const struct te_mirror *mirror, enum te_family family)
{
	return mirror->families[family].restart ? NULL : mirror->families[family].rib;
}

/* Queues a zeroed change for the caller to fill in, or returns NULL. */
static struct te_fib_change *te_mirror_enqueue(struct te_mirror *mirror, enum te_family family,
					       unsigned int paths)
{
	struct te_mirror_family *state = &mirror->families[family];
	struct te_fib_change *change = NULL;

	if (state->queued < READ_ONCE(state->rib->routes) + TE_MIRROR_MAX_BACKLOG)
		change = te_zalloc_nowait(mirror->te->memcg, te_fib_change_size(paths));
	if (!change) {
		te_mirror_give_up(mirror, family);
		return NULL;
	}
	list_add_tail(&change->node, &state->queue);
	state->queued++;
	te_mirror_request(mirror, family);
	return change;
}

/* By default, the kernel announces each IPv4 route of a nexthop object that has changed. Queueing a
 * million of those would make every prefix look stale.
 */
static bool te_rib_knows(struct te_device *te, const struct te_rib *rib,
			 const struct te_fib_entry *entry, const struct nlmsghdr *message)
{
	struct te_fib_change change = { .prefix = entry->prefix };

	if (rcu_access_pointer(te->mirrored[TE_IPV4]) != &rib->table ||
	    te_fib4_count_paths(message) || entry->table != rib->scope.table ||
	    te_stale_reach(rib->table.stale, entry->prefix.addr) > entry->prefix.len)
		return false;
	te_fib4_parse(dev_net(te->dev), message, &change);
	return te_rib_has_route(rib, &change);
}

/* Sets place->local and place->claims. */
static bool te_rib_wants(struct te_device *te, const struct te_rib *rib,
			 const struct te_fib_entry *entry, const struct nlmsghdr *message,
			 struct te_fib_info *place)
{
	bool replaces = message->nlmsg_type == RTM_NEWROUTE && message->nlmsg_flags & NLM_F_REPLACE;
	struct te_fib_scope scope = rib->scope;

	/* Any route may replace one that claims its addresses. */
	scope.all |= replaces && READ_ONCE(rib->routes);
	return te_fib_admit(&scope, entry, place) &&
	       !(replaces && te_rib_knows(te, rib, entry, message));
}

/* Under RCU. */
void te_mirror_route_event(struct te_device *te, enum te_family family,
			   const struct te_fib_entry *entry, const struct nlmsghdr *message)
{
	struct te_mirror *mirror = te->mirror;
	struct te_fib_change *change = NULL;
	struct te_fib_info place = {};
	struct te_rib *rib;

	spin_lock_bh(&mirror->lock);
	rib = te_mirror_live_rib(mirror, family);
	if (rib && te_rib_wants(te, rib, entry, message, &place))
		change = te_mirror_enqueue(mirror, family,
					   family == TE_IPV4 ? te_fib4_count_paths(message) : 0);
	if (change) {
		change->event = TE_FIB_READ;
		change->prefix = entry->prefix;
		change->info = place;
		if (family == TE_IPV4)
			te_fib4_parse(dev_net(te->dev), message, change);
	}
	if (change && rib->table.stale) {
		te_stale_add(rib->table.stale, &entry->prefix, place.claims);
		WRITE_ONCE(rib->table.changing, true);
	}
	spin_unlock_bh(&mirror->lock);
}

/* For the events that are not about one route. */
void te_mirror_event(struct te_device *te, enum te_family family, enum te_fib_event event,
		     u32 subject)
{
	struct te_mirror *mirror = te->mirror;
	struct te_fib_change *change;

	spin_lock_bh(&mirror->lock);
	change = te_mirror_live_rib(mirror, family) ? te_mirror_enqueue(mirror, family, 0) : NULL;
	if (change) {
		change->event = event;
		change->subject = subject;
	}
	spin_unlock_bh(&mirror->lock);
}

void te_mirror_subject_gone(struct te_device *te, enum te_family family, enum te_fib_event event,
			    u32 subject)
{
	struct te_rib *rib = te->mirror->families[family].rib;

	ASSERT_RTNL();
	if (rib)
		te_infos_suspend(&rib->infos, event, subject);
	te_mirror_event(te, family, event, subject);
}

static void te_mirror_request_both(struct te_mirror *mirror)
{
	te_mirror_request(mirror, TE_IPV4);
	te_mirror_request(mirror, TE_IPV6);
}

void te_mirror_nexthop_changes(struct te_device *te, u32 id)
{
	struct te_mirror *mirror = te->mirror;
	enum te_family family;

	ASSERT_RTNL();
	for (family = 0; family < TE_FAMILIES; family++)
		if (mirror->families[family].rib)
			te_infos_touch_nexthop(&mirror->families[family].rib->infos, id);
	spin_lock_bh(&mirror->lock);
	te_mirror_request_both(mirror);
	spin_unlock_bh(&mirror->lock);
}

/* The ports or the settings have changed, so the kernel's paths may stand for other next hops. */
void te_mirror_reconsider(struct te_device *te)
{
	struct te_mirror *mirror = te->mirror;

	if (!READ_ONCE(mirror->on))
		return;
	spin_lock_bh(&mirror->lock);
	mirror->families[TE_IPV4].reconsider = true;
	mirror->families[TE_IPV6].reconsider = true;
	te_mirror_request_both(mirror);
	spin_unlock_bh(&mirror->lock);
}

static bool te_has_ipsec(const struct net *net, int direction)
{
#ifdef CONFIG_XFRM
	return READ_ONCE(net->xfrm.policy_count[direction]) ||
	       READ_ONCE(net->xfrm.policy_default[direction]) == XFRM_USERPOLICY_BLOCK;
#else
	return false;
#endif
}

static void te_rib_check_policy(const struct te_device *te, struct te_rib *rib)
{
	enum teplane_unmirrored withheld = TEPLANE_UNMIRRORED_NONE;
	const struct net *net = dev_net(te->dev);
	enum te_diverted diverted;

	rcu_read_lock();
	diverted = te_rules_survey(te, &rib->table);
	rcu_read_unlock();
	if (diverted == TE_DIVERTS_ALL)
		withheld = TEPLANE_UNMIRRORED_POLICY_RULES;
	else if (te_has_ipsec(net, XFRM_POLICY_FWD) || te_has_ipsec(net, XFRM_POLICY_OUT))
		withheld = TEPLANE_UNMIRRORED_IPSEC;
	WRITE_ONCE(rib->table.has_rules, diverted != TE_DIVERTS_NONE);
	WRITE_ONCE(rib->table.withheld, withheld);
}

/* Call this when the policy rules or the IPsec policies have changed. Packets see that at once. */
void te_mirror_check_policy(struct te_device *te)
{
	struct te_mirror *mirror = te->mirror;
	enum te_family family;

	spin_lock_bh(&mirror->lock);
	for (family = 0; family < TE_FAMILIES; family++) {
		struct te_rib *rib = te_mirror_live_rib(mirror, family);

		if (rib && rib->scope.all) {
			te_rib_check_policy(te, rib);
			te_mirror_request(mirror, family);
		}
	}
	spin_unlock_bh(&mirror->lock);
}

/* Lets packets use the rib, which has been loaded. */
void te_mirror_show_rib(struct te_mirror *mirror, enum te_family family)
{
	struct te_rib *rib;

	spin_lock_bh(&mirror->lock);
	rib = te_mirror_live_rib(mirror, family);
	if (rib && rib->scope.all) {
		te_rib_check_policy(mirror->te, rib);
		rcu_assign_pointer(mirror->te->mirrored[family], &rib->table);
	}
	spin_unlock_bh(&mirror->lock);
}

/* Returns the old rib, which new packets no longer find. Either rib may be NULL. */
struct te_rib *te_mirror_swap_rib(struct te_mirror *mirror, enum te_family family,
				  struct te_rib *rib)
{
	struct te_mirror_family *state = &mirror->families[family];

	ASSERT_RTNL();
	spin_lock_bh(&mirror->lock);
	RCU_INIT_POINTER(mirror->te->mirrored[family], NULL);
	swap(state->rib, rib);
	WRITE_ONCE(state->restart, false);
	if (rib) {
		list_splice_init(&state->queue, &rib->unapplied);
		list_splice_init(&state->batch, &rib->unapplied);
	}
	state->queued = 0;
	spin_unlock_bh(&mirror->lock);
	return rib;
}

/* Call this once the last batch has been applied, and the rib is settled. Takes all the work that
 * has been requested since, and returns false if there is none.
 */
bool te_mirror_take_batch(struct te_mirror *mirror, enum te_family family)
{
	struct te_mirror_family *state = &mirror->families[family];
	struct te_rib *rib = state->rib;
	bool requested;

	spin_lock_bh(&mirror->lock);
	requested = state->requested;
	/* A load ends the work that asked for it only when it is complete. */
	if (!state->begun || !(state->restart || state->loading))
		state->begun = state->requested;
	state->requested = 0;
	list_splice_init(&state->queue, &state->batch);
	state->queued = 0;
	if (rib && rib->table.stale)
		WRITE_ONCE(rib->table.changing, te_stale_advance(rib->table.stale));
	if (rib && state->reconsider)
		te_infos_touch_all(&rib->infos);
	state->reconsider = false;
	spin_unlock_bh(&mirror->lock);
	wake_up_all(&te_mirror_waiters);
	return requested;
}

/* After this, nothing gives the mirror any work. */
void te_mirror_close(struct te_mirror *mirror)
{
	spin_lock_bh(&mirror->lock);
	mirror->stopped = true;
	spin_lock(&te_busy_lock);
	list_del_init(&mirror->busy);
	spin_unlock(&te_busy_lock);
	spin_unlock_bh(&mirror->lock);
	wake_up_all(&te_mirror_waiters);
}

static bool te_mirror_is_behind(struct te_mirror *mirror, u64 ticket, bool for_loads)
{
	const struct te_mirror_family *state;
	bool behind = false;

	spin_lock_bh(&mirror->lock);
	for (state = mirror->families; state < mirror->families + TE_FAMILIES; state++) {
		u64 oldest = state->begun ?: state->requested;

		if (for_loads || !READ_ONCE(state->loading))
			behind |= oldest && oldest <= ticket && !mirror->stopped;
	}
	spin_unlock_bh(&mirror->lock);
	return behind;
}

static bool te_mirrors_are_behind(const struct net *net, u64 ticket, bool for_loads)
{
	struct te_device *te;
	bool behind = false;

	rcu_read_lock();
	te_for_each_device(te, net)
		if (!READ_ONCE(te->tentative))
			behind |= te_mirror_is_behind(te->mirror, ticket, for_loads);
	rcu_read_unlock();
	return behind;
}

/* Waits until the mirrors of @net have all the changes that were made before this call. Unless
 * @for_loads, it does not wait for a family that is being loaded. A fatal signal ends the wait.
 */
void te_mirrors_wait(struct net *net, bool for_loads)
{
	u64 ticket = atomic64_read(&te_mirror_tickets);

	wait_event_killable(te_mirror_waiters, !te_mirrors_are_behind(net, ticket, for_loads));
}
