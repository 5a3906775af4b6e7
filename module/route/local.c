// SPDX-License-Identifier: GPL-2.0
/* IPv6 announces addresses in atomic context, so the notifiers only note that something has
 * changed. Housekeeping then claims all the addresses and subnets that the namespace has now, and
 * only after that withdraws the old claims. So a prefix that stays is never unclaimed. Until then,
 * the packet path asks the kernel whether an address is the router's own.
 */
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/l3mdev.h>

#include "local.h"
#include "port/port.h"
#include "table.h"

struct te_claim {
	struct list_head node;
	struct te_lpm *trie;
	struct te_prefix prefix;
	u8 kind;
};

struct te_scan {
	struct te_device *te;
	struct list_head claims;
	DECLARE_BITMAP(filter, TE_LOCAL_FILTER_BITS);
	int err;
};

static void te_scan_add(struct te_scan *scan, enum te_family family, struct te_addr addr,
			unsigned int len, enum te_route_kind kind)
{
	struct te_prefix prefix = te_prefix_make(addr, len);
	struct te_claim *claim;

	/* An "autojoin" address only joins a group, which does not keep the group from being
	 * routed.
	 */
	if (te_prefix_is_multicast(&prefix, family))
		return;
	/* IPv6 addresses are read under a spinlock. */
	claim = family == TE_IPV4 ? te_zalloc(sizeof(*claim)) :
				    te_zalloc_nowait(scan->te->memcg, sizeof(*claim));
	if (!claim) {
		scan->err = -ENOMEM;
		return;
	}
	if (kind == TE_ROUTE_ADDRESS)
		claim->trie = &scan->te->local->addresses[family];
	else
		claim->trie = te_forest_trie(&scan->te->routes->forests[family], &prefix);
	claim->prefix = prefix;
	claim->kind = kind;
	list_add(&claim->node, &scan->claims);
}

static void te_scan_own_ipv4(struct te_scan *scan, __be32 addr)
{
	te_scan_add(scan, TE_IPV4, te_addr_from_ipv4(addr), 32, TE_ROUTE_ADDRESS);
	__set_bit(te_local_bit_ipv4(addr), scan->filter);
}

static void te_scan_own_ipv6(struct te_scan *scan, const struct in6_addr *addr)
{
	te_scan_add(scan, TE_IPV6, te_addr_from_ipv6(addr), 128, TE_ROUTE_ADDRESS);
	__set_bit(te_local_bit_ipv6(addr), scan->filter);
}

static void te_scan_ipv4(struct te_scan *scan, const struct net_device *dev)
{
	/* Linux takes the whole subnet of a loopback address as its own. */
	enum te_route_kind subnet = dev->flags & IFF_LOOPBACK ? TE_ROUTE_LOCAL :
								TE_ROUTE_CONNECTED;
	struct in_device *in_dev = __in_dev_get_rtnl(dev);
	const struct in_ifaddr *ifa;

	if (!in_dev)
		return;
	in_dev_for_each_ifa_rtnl(ifa, in_dev) {
		te_scan_own_ipv4(scan, ifa->ifa_local);
		if (!(dev->flags & IFF_UP))
			continue;
		if (ifa->ifa_broadcast)
			te_scan_own_ipv4(scan, ifa->ifa_broadcast);
		if (!ifa->ifa_prefixlen)
			continue;
		if (ifa->ifa_prefixlen < 31)
			te_scan_own_ipv4(scan, ifa->ifa_address | ~ifa->ifa_mask);
		if (!(ifa->ifa_flags & IFA_F_NOPREFIXROUTE))
			te_scan_add(scan, TE_IPV4, te_addr_from_ipv4(ifa->ifa_address),
				    ifa->ifa_prefixlen, subnet);
	}
}

static void te_scan_ipv6_addr(struct te_scan *scan, const struct inet6_ifaddr *ifa, bool up)
{
	unsigned int len = ifa->prefix_len;
	struct in6_addr anycast;

	te_scan_own_ipv6(scan, &ifa->addr);
	if (!up || !len)
		return;
	/* The subnet-router anycast address (RFC 4291, 2.6.1; RFC 6164). */
	ipv6_addr_prefix(&anycast, &ifa->addr, len);
	if (len < 127)
		te_scan_own_ipv6(scan, &anycast);
	if (ifa->flags & IFA_F_NOPREFIXROUTE)
		return;
	te_scan_add(scan, TE_IPV6, te_addr_from_ipv6(&ifa->addr), len, TE_ROUTE_CONNECTED);
	if (!ipv6_addr_any(&ifa->peer_addr))
		te_scan_add(scan, TE_IPV6, te_addr_from_ipv6(&ifa->peer_addr), 128,
			    TE_ROUTE_CONNECTED);
}

static void te_scan_ipv6(struct te_scan *scan, const struct net_device *dev)
{
	struct inet6_dev *idev = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa;

	if (!idev)
		return;
	read_lock_bh(&idev->lock);
	list_for_each_entry(ifa, &idev->addr_list, if_list)
		if (ifa->scope != IFA_LINK)
			te_scan_ipv6_addr(scan, ifa, dev->flags & IFF_UP);
	read_unlock_bh(&idev->lock);
}

static void te_local_withdraw(struct list_head *claims)
{
	struct te_claim *claim, *next;

	list_for_each_entry_safe(claim, next, claims, node) {
		te_trie_unclaim(claim->trie, &claim->prefix, claim->kind);
		list_del(&claim->node);
		kfree(claim);
		cond_resched();
	}
}

void te_local_clear(struct te_device *te)
{
	te_local_withdraw(&te->local->claims);
}

/* Spares most ports' packets a look at the kernel's settings. A change of rp_filter is announced.
 * One of disable_ipv6 is not, but it deletes the port's addresses, if there are any.
 */
static void te_port_update_screening(struct te_port *port)
{
	bool elsewhere = l3mdev_master_ifindex(port->dev) != port->te->vrf;
	struct in_device *in_dev = __in_dev_get_rtnl(port->dev);
	const struct inet6_dev *idev = __in6_dev_get(port->dev);
	bool ipv4 = !in_dev || IN_DEV_RPFILTER(in_dev) || port->te->local->routes[TE_IPV4];
	bool ipv6 = !idev || list_empty(&idev->addr_list) || READ_ONCE(idev->cnf.disable_ipv6);

	WRITE_ONCE(port->screened[TE_IPV4], elsewhere || ipv4);
	WRITE_ONCE(port->screened[TE_IPV6], elsewhere || ipv6);
}

/* On failure the old claims stay, and te_local_is_stale() stays true. */
int te_local_sync(struct te_device *te)
{
	struct te_scan scan = { .te = te, .claims = LIST_HEAD_INIT(scan.claims) };
	int changes = atomic_read_acquire(&te->local->changes);
	struct te_claim *claim, *next;
	struct net_device *dev;
	unsigned long ifindex;
	struct te_port *port;
	LIST_HEAD(made);
	unsigned int i;

	ASSERT_RTNL();
	for_each_netdev(dev_net(te->dev), dev) {
		if (l3mdev_master_ifindex(dev) != te->vrf)
			continue;
		te_scan_ipv4(&scan, dev);
		te_scan_ipv6(&scan, dev);
	}
	list_for_each_entry_safe(claim, next, &scan.claims, node) {
		scan.err = scan.err ?: te_trie_claim(claim->trie, &claim->prefix, claim->kind);
		if (scan.err)
			kfree(claim);
		else
			list_add(&claim->node, &made);
		cond_resched();
	}
	if (scan.err) {
		te_local_withdraw(&made);
		return scan.err;
	}

	te_local_clear(te);
	list_splice(&made, &te->local->claims);
	for (i = 0; i < ARRAY_SIZE(scan.filter); i++)
		WRITE_ONCE(te->local->filter[i], scan.filter[i]);
	xa_for_each(&te->ports, ifindex, port)
		te_port_update_screening(port);
	atomic_sub_return_release(changes, &te->local->changes);
	return 0;
}

void te_local_init(struct te_local *local)
{
	atomic_set(&local->changes, 1);
	INIT_LIST_HEAD(&local->claims);
}

/* Any context. An address, a link or a setting of the device's namespace has changed. */
void te_local_changed(struct te_device *te)
{
	atomic_inc_return_release(&te->local->changes);
	te_request_housekeeping(te);
}

/* RTNL. For a route of the kernel's that makes the addresses of @prefix the router's own. */
int te_local_claim(struct te_device *te, enum te_family family, const struct te_prefix *prefix)
{
	int err = te_trie_claim(te_forest_trie(&te->routes->forests[family], prefix), prefix,
				TE_ROUTE_LOCAL);

	if (!err && !te->local->routes[family]++)
		te_local_changed(te);
	return err;
}

void te_local_unclaim(struct te_device *te, enum te_family family, const struct te_prefix *prefix)
{
	te_trie_unclaim(te_forest_trie(&te->routes->forests[family], prefix), prefix,
			TE_ROUTE_LOCAL);
	if (!--te->local->routes[family])
		te_local_changed(te);
}
