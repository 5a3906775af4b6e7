// SPDX-License-Identifier: GPL-2.0
/* The kernel takes RTNL to add or remove a nexthop notifier, and a device is deleted with RTNL
 * held. So the notifier and the listener belong to the namespace, from its first device until the
 * namespace ends.
 */
#include <linux/netconf.h>
#include <net/l3mdev.h>
#include <net/netns/generic.h>
#include <net/nexthop.h>
#include <net/xfrm.h>

#include "listener.h"
#include "queue.h"
#include "route/local.h"
#include "watch.h"

/* Only the mirrors' work item writes it, and that holds a reference to the namespace. */
struct te_watch {
	struct notifier_block nexthops;
	bool has_nexthops;
	struct te_listener listener;
};

static unsigned int te_watch_id __read_mostly;

static void te_watch_policy(const struct net *net)
{
	struct te_device *te;

	rcu_read_lock();
	te_for_each_device(te, net)
		te_mirror_check_policy(te);
	rcu_read_unlock();
}

static void te_watch_route(struct te_device *te, const struct nlmsghdr *message)
{
	const struct rtmsg *header = nlmsg_data(message);
	struct te_fib_entry entry;

	if (te_fib_message_entry(message, &entry) &&
	    (header->rtm_family == AF_INET || header->rtm_family == AF_INET6))
		te_mirror_route_event(te, header->rtm_family == AF_INET ? TE_IPV4 : TE_IPV6, &entry,
				      message);
}

static void te_watch_tell(struct te_device *te, const struct nlmsghdr *message)
{
	switch (message ? message->nlmsg_type : NLMSG_OVERRUN) {
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		te_watch_route(te, message);
		break;
	case RTM_NEWRULE:
	case RTM_DELRULE:
		te_mirror_check_policy(te);
		break;
	case RTM_NEWNETCONF:
		if (nlmsg_find_attr(message, sizeof(struct netconfmsg), NETCONFA_RP_FILTER))
			te_local_changed(te);
		break;
	case NLMSG_OVERRUN:
		te_mirror_restart(te);
	}
}

static void te_watch_message(struct net *net, const struct nlmsghdr *message)
{
	struct te_device *te;

	rcu_read_lock();
	te_for_each_device(te, net)
		te_watch_tell(te, message);
	rcu_read_unlock();
}

static void te_watch_nexthop(const struct net *net, const struct nexthop *nh, bool deleted)
{
	struct te_device *te;

	te_for_each_device(te, net) {
		if (!te->mirror->on)
			continue;
		te_mirror_nexthop_changes(te, nh->id);
		if (deleted && !list_empty(&nh->fi_list))
			te_mirror_subject_gone(te, TE_IPV4, TE_FIB_NEXTHOP_GONE, nh->id);
		if (deleted && !list_empty(&nh->f6i_list))
			te_mirror_subject_gone(te, TE_IPV6, TE_FIB_NEXTHOP_GONE, nh->id);
	}
}

/* Older kernels do not say which resilient group is about to change. */
static void te_watch_resilient_groups(const struct net *net)
{
	struct rb_node *node;

	for (node = rb_first(&net->nexthop.rb_root); node; node = rb_next(node)) {
		const struct nexthop *nh = rb_entry(node, struct nexthop, rb_node);

		if (nh->is_group && rtnl_dereference(nh->nh_grp)->resilient)
			te_watch_nexthop(net, nh, false);
	}
}

/* The routes that use a nexthop object need not be announced when it changes, or goes. */
static int te_watch_nexthop_event(struct notifier_block *nb, unsigned long event, void *ptr)
{
	const struct nh_notifier_info *info = ptr;
	const struct nh_grp_entry *entry;
	const struct nexthop *nh;

	if (event != NEXTHOP_EVENT_REPLACE && event != NEXTHOP_EVENT_DEL &&
	    event != NEXTHOP_EVENT_RES_TABLE_PRE_REPLACE)
		return NOTIFY_DONE;
	if (!info->id)
		te_watch_resilient_groups(info->net);
	nh = nexthop_find_by_id(info->net, info->id);
	if (!nh)
		return NOTIFY_DONE;
	te_watch_nexthop(info->net, nh, event == NEXTHOP_EVENT_DEL);
	list_for_each_entry(entry, &nh->grp_list, nh_list)
		te_watch_nexthop(info->net, entry->nh_parent, false);
	return NOTIFY_DONE;
}

/* IPv4 deletes the routes of a link without announcing them, and IPv6 may be told to. */
static void te_watch_link(const struct net_device *dev, enum te_fib_event event)
{
	struct te_device *te;

	te_for_each_device(te, dev_net(dev)) {
		if (event == TE_FIB_LINK_UP) {
			te_mirror_event(te, TE_IPV4, event, dev->ifindex);
			continue;
		}
		te_mirror_subject_gone(te, TE_IPV4, event, dev->ifindex);
		if (dev_net(dev)->ipv6.sysctl.skip_notify_on_dev_down)
			te_mirror_subject_gone(te, TE_IPV6, event, dev->ifindex);
	}
}

void te_watch_link_event(struct net_device *dev, unsigned long event, void *info)
{
	const struct netdev_notifier_changeupper_info *upper = info;

	if (event == NETDEV_UP)
		te_watch_link(dev, TE_FIB_LINK_UP);
	else if (event == NETDEV_DOWN)
		te_watch_link(dev, TE_FIB_LINK_DOWN);
	/* This event repeats while the interface has references, and its index may be reused. */
	else if (event == NETDEV_UNREGISTER && dev->reg_state != NETREG_UNREGISTERED)
		te_watch_link(dev, TE_FIB_LINK_GONE);
	else if (event == NETDEV_CHANGEUPPER && netif_is_l3_master(upper->upper_dev))
		te_watch_link(dev, TE_FIB_LINK_DISABLED);
}

/* The kernel's own notifier has run, and has deleted the routes that had the address as their
 * source, unless another interface has it too.
 */
void te_watch_ipv4_event(const struct in_ifaddr *ifa, unsigned long event)
{
	struct net_device *dev = ifa->ifa_dev->dev;
	struct net *net = dev_net(dev);
	struct te_device *te;

	if (event == NETDEV_UP && dev->flags & IFF_UP)
		te_watch_link(dev, TE_FIB_LINK_UP);
	if (event != NETDEV_DOWN)
		return;
	te_for_each_device(te, net) {
		if (te->vrf == l3mdev_master_ifindex(dev) &&
		    inet_addr_type_dev_table(net, dev, ifa->ifa_local) != RTN_LOCAL)
			te_mirror_subject_gone(te, TE_IPV4, TE_FIB_SOURCE_GONE,
					       (__force u32)ifa->ifa_local);
		if (!rcu_access_pointer(ifa->ifa_dev->ifa_list))
			te_mirror_subject_gone(te, TE_IPV4, TE_FIB_LINK_DISABLED, dev->ifindex);
	}
}

/* Any context. disable_ipv6 deletes a link's routes and paths, but only its addresses have a
 * notifier. TE_FIB_LINK_UP only has the paths checked.
 */
void te_watch_ipv6_event(const struct net_device *dev)
{
	const struct inet6_dev *idev;
	struct te_device *te;
	bool silent;

	rcu_read_lock();
	idev = __in6_dev_get(dev);
	silent = (!idev || READ_ONCE(idev->cnf.disable_ipv6)) &&
		 dev_net(dev)->ipv6.sysctl.skip_notify_on_dev_down;
	te_for_each_device(te, dev_net(dev))
		te_mirror_event(te, TE_IPV6, silent ? TE_FIB_LINK_DISABLED : TE_FIB_LINK_UP,
				dev->ifindex);
	rcu_read_unlock();
}

/* Call this without RTNL, before the kernel's tables are read. */
int te_watch_start(struct net *net, bool nexthops)
{
	struct te_watch *watch = net_generic(net, te_watch_id);
	int err = 0;

	if (!watch->listener.socket) {
		watch->listener.handle = te_watch_message;
		err = te_listener_open(&watch->listener, net);
	}
	if (err || !nexthops || watch->has_nexthops)
		return err;
	watch->nexthops.notifier_call = te_watch_nexthop_event;
	err = register_nexthop_notifier(net, &watch->nexthops, NULL);
	watch->has_nexthops = !err;
	return err;
}

static void __net_exit te_watch_exit(struct net *net)
{
	struct te_watch *watch = net_generic(net, te_watch_id);

	te_listener_close(&watch->listener);
	if (watch->has_nexthops)
		unregister_nexthop_notifier(net, &watch->nexthops);
}

static struct pernet_operations te_watch_ops = {
	.exit	= te_watch_exit,
	.id	= &te_watch_id,
	.size	= sizeof(struct te_watch),
};

/* Only key managers hear of IPsec policy changes, so we register one that manages no keys. */
static int te_watch_ipsec_event(struct xfrm_policy *policy, int dir, const struct km_event *event)
{
	te_watch_policy(policy ? xp_net(policy) : event->net);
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
