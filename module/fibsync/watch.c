// SPDX-License-Identifier: GPL-2.0
/* The kernel takes RTNL to add or remove a notifier, and a device is deleted with RTNL held. So the
 * notifiers belong to the namespace, from its first mirror until the namespace ends.
 */
#include <linux/delay.h>
#include <net/netns/generic.h>
#include <net/nexthop.h>
#include <net/xfrm.h>

#include "fib.h"
#include "listener.h"
#include "mirror.h"
#include "watch.h"

#define TE_WATCH_TIMEOUT (10 * HZ)
/* More messages than the listener's queue holds. A message that arrives during the reads requests
 * housekeeping again.
 */
#define TE_WATCH_MAX_READS 8192

struct te_watch {
	struct net *net;
	struct mutex lock;		/* guards the rest; outside RTNL */
	struct notifier_block routes, nexthops;
	bool has_routes, has_nexthops;
	struct socket *listener;
};

static unsigned int te_watch_id __read_mostly;

static bool te_watch_is_for(const struct te_device *te, const struct net *net)
{
	return READ_ONCE(te->mirror->on) && net_eq(dev_net(te->dev), net);
}

static void te_watch_reload(const struct net *net)
{
	struct te_device *te;

	rcu_read_lock();
	list_for_each_entry_rcu(te, &te_devices, node)
		if (te_watch_is_for(te, net))
			te_mirror_reload(te);
	rcu_read_unlock();
}

static void te_watch_route(struct te_device *te, unsigned long event,
			   const struct fib_notifier_info *info)
{
	size_t size = te_fib_size(info);
	struct te_fib_route *change;

	if (!size || te_mirror_lacks_memory(te->mirror, te_fib_family(info)))
		return;
	change = te_zalloc_nowait(te->memcg, size);
	if (change)
		te_fib_read(change, event, info);
	/* A change to the local table hides or uncovers other prefixes, so reload everything. */
	if (change && change->kind == TE_FIB_LOCAL) {
		kfree(change);
		change = NULL;
	}
	te_mirror_queue(te, te_fib_family(info), change);
}

/* Under RCU. */
static int te_watch_fib_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	const struct te_watch *watch = container_of(nb, struct te_watch, routes);
	const struct fib_notifier_info *info = ptr;
	struct te_device *te;

	if (!READ_ONCE(watch->has_routes) || (info->family != AF_INET && info->family != AF_INET6))
		return NOTIFY_DONE;
	list_for_each_entry_rcu(te, &te_devices, node) {
		if (!te_watch_is_for(te, watch->net))
			continue;
		if (event == FIB_EVENT_ENTRY_REPLACE || event == FIB_EVENT_ENTRY_APPEND ||
		    event == FIB_EVENT_ENTRY_ADD || event == FIB_EVENT_ENTRY_DEL)
			te_watch_route(te, event, info);
		else
			te_mirror_queue(te, te_fib_family(info), NULL);
	}
	return NOTIFY_DONE;
}

/* The routes that use a nexthop object are not announced when it changes. */
static int te_watch_nexthop_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	const struct nh_notifier_info *info = ptr;
	const struct nexthop *nh;

	/* A resilient group is changing. Older kernels do not say which, so always reload. */
	if (event == NEXTHOP_EVENT_RES_TABLE_PRE_REPLACE)
		te_watch_reload(info->net);
	if (event != NEXTHOP_EVENT_REPLACE && event != NEXTHOP_EVENT_DEL)
		return NOTIFY_DONE;
	nh = nexthop_find_by_id(info->net, info->id);
	if (nh && !(list_empty(&nh->fi_list) && list_empty(&nh->f6i_list) &&
		    list_empty(&nh->grp_list)))
		te_watch_reload(info->net);
	return NOTIFY_DONE;
}

static void te_watch_wake(struct sock *sk)
{
	struct te_device *te;

	rcu_read_lock();
	list_for_each_entry_rcu(te, &te_devices, node)
		if (te_watch_is_for(te, sock_net(sk)))
			te_request_housekeeping(te);
	rcu_read_unlock();
}

/* Makes the mirrors of @net reread the IPv6 @prefix, or the whole table if @prefix is NULL. */
static void te_watch_reread(const struct net *net, const struct te_prefix *prefix)
{
	struct te_device *te;

	list_for_each_entry(te, &te_devices, node) {
		struct te_fib_route *change;

		if (!te_watch_is_for(te, net) || te_mirror_lacks_memory(te->mirror, TE_IPV6))
			continue;
		change = prefix ? te_zalloc_nowait(te->memcg, te_fib_route_size(0)) : NULL;
		if (change)
			*change = (struct te_fib_route){ .prefix = *prefix, .kind = TE_FIB_UNREAD };
		te_mirror_queue(te, TE_IPV6, change);
	}
}

/* RTNL. Queues what the listener has heard. */
void te_watch_poll(struct net *net)
{
	const struct te_watch *watch = net_generic(net, te_watch_id);
	unsigned int reads = TE_WATCH_MAX_READS;
	struct te_prefix prefix;
	int err;

	while (reads-- && (err = te_listener_read(watch->listener, &prefix)) != -EAGAIN) {
		if (err && err != -ENOMSG)
			te_watch_reread(net, NULL);
		else if (!err && te_fib_is_routed(&prefix, TE_IPV6))
			te_watch_reread(net, &prefix);
		cond_resched();
	}
}

static int te_watch_listen(struct te_watch *watch)
{
	struct socket *listener = te_listener_open(watch->net, te_watch_wake);

	if (!IS_ERR(listener))
		watch->listener = listener;
	return PTR_ERR_OR_ZERO(listener);
}

/* The kernel refuses if a route changes while it is registering the notifier. */
static int te_watch_routes(struct te_watch *watch, struct netlink_ext_ack *extack)
{
	unsigned long deadline = jiffies + TE_WATCH_TIMEOUT;
	int err;

	do
		err = register_fib_notifier(watch->net, &watch->routes, NULL, extack);
	while (err == -EBUSY && time_before(jiffies, deadline) && !msleep_interruptible(10));
	if (err == -EBUSY)
		NL_SET_ERR_MSG(extack, "The kernel's routes keep changing; try again");
	WRITE_ONCE(watch->has_routes, !err);
	return err;
}

/* Call this without RTNL, before a mirror is turned on. */
int te_watch_start(struct net *net, struct netlink_ext_ack *extack)
{
	struct te_watch *watch = net_generic(net, te_watch_id);
	int err = 0;

	mutex_lock(&watch->lock);
	if (!watch->has_nexthops)
		err = register_nexthop_notifier(net, &watch->nexthops, extack);
	watch->has_nexthops = !err;
	if (!err && !watch->listener)
		err = te_watch_listen(watch);
	if (!err && !watch->has_routes)
		err = te_watch_routes(watch, extack);
	mutex_unlock(&watch->lock);
	return err;
}

static int __net_init te_watch_init(struct net *net)
{
	struct te_watch *watch = net_generic(net, te_watch_id);

	watch->net = net;
	mutex_init(&watch->lock);
	watch->routes.notifier_call = te_watch_fib_event;
	watch->nexthops.notifier_call = te_watch_nexthop_event;
	return 0;
}

static void __net_exit te_watch_exit(struct net *net)
{
	struct te_watch *watch = net_generic(net, te_watch_id);

	if (watch->has_routes)
		unregister_fib_notifier(net, &watch->routes);
	if (watch->listener)
		sock_release(watch->listener);
	if (watch->has_nexthops)
		unregister_nexthop_notifier(net, &watch->nexthops);
}

static struct pernet_operations te_watch_ops = {
	.init	= te_watch_init,
	.exit	= te_watch_exit,
	.id	= &te_watch_id,
	.size	= sizeof(struct te_watch),
};

/* Only key managers hear of IPsec policy changes, so we register one that manages no keys. */
static int te_watch_ipsec_event(struct xfrm_policy *policy, int dir, const struct km_event *event)
{
	te_watch_reload(policy ? xp_net(policy) : event->net);
	return 0;
}

static int te_watch_no_acquire(struct xfrm_state *state, struct xfrm_tmpl *template,
			       struct xfrm_policy *policy)
{
	return -EOPNOTSUPP;
}

static struct xfrm_policy *te_watch_no_compile(struct sock *sk, int option, u8 *data, int len,
					       int *dir)
{
	return NULL;
}

static struct xfrm_mgr te_watch_ipsec = {
	.notify_policy	= te_watch_ipsec_event,
	.acquire	= te_watch_no_acquire,
	.compile_policy	= te_watch_no_compile,
};

int __init te_watch_register(void)
{
	int err = register_pernet_subsys(&te_watch_ops);

	if (!err && IS_ENABLED(CONFIG_XFRM))
		xfrm_register_km(&te_watch_ipsec);
	return err;
}

void te_watch_unregister(void)
{
	if (IS_ENABLED(CONFIG_XFRM))
		xfrm_unregister_km(&te_watch_ipsec);
	unregister_pernet_subsys(&te_watch_ops);
}
