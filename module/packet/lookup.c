// SPDX-License-Identifier: GPL-2.0
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/dsfield.h>

#include "label/stack.h"
#include "lookup.h"
#include "multicast.h"
#include "netlink/event.h"

static void te_lookup_key(const struct sk_buff *skb, struct te_route_key *key)
{
	key->iif = skb->skb_iif;
	key->shortest = 0;
	if (te_skb_is_ipv6(skb)) {
		key->family = TE_IPV6;
		key->dst = te_addr_from_ipv6(&ipv6_hdr(skb)->daddr);
		key->src = te_addr_from_ipv6(&ipv6_hdr(skb)->saddr);
		key->dscp = ipv6_get_dsfield(ipv6_hdr(skb)) >> 2;
	} else {
		key->family = TE_IPV4;
		key->dst = te_addr_from_ipv4(ip_hdr(skb)->daddr);
		key->src = te_addr_from_ipv4(ip_hdr(skb)->saddr);
		key->dscp = ipv4_get_dsfield(ip_hdr(skb)) >> 2;
	}
}

static bool te_is_for_own_address(const struct te_device *te, const struct sk_buff *skb)
{
	if (te_skb_is_multicast(skb))
		return te_multicast_is_joined(skb->dev, skb);
	if (te_skb_is_ipv6(skb))
		return ipv6_chk_addr(dev_net(te->dev), &ipv6_hdr(skb)->daddr, NULL, 0);
	return __ip_dev_find(dev_net(te->dev), ip_hdr(skb)->daddr, false);
}

static const struct te_route *te_lookup_notify(struct te_device *te, const struct te_route *route,
					       const struct te_route_key *key)
{
	if (route->action != TEPLANE_ACTION_NOTIFY)
		return route;
	/* Our own ICMP errors came in by nothing, and are no news. */
	if (key->iif)
		te_event_notify(te, key, 0);
	return NULL;
}

const struct te_route *te_lookup_fully(struct te_device *te, struct sk_buff *skb)
{
	bool stale = te_local_is_stale(&te->local), ipv6 = te_skb_is_ipv6(skb);
	const struct te_route *route;
	struct te_route_key key;

	if (!pskb_may_pull(skb, te_header_len(ipv6)) ||
	    (ipv6 ? te_ipv6_is_set_apart(ipv6_hdr(skb)) : te_ipv4_is_set_apart(ip_hdr(skb))))
		return NULL;
	te_lookup_key(skb, &key);
	if (te_may_be_for_us(te, skb, ipv6) &&
	    te_lpm_lookup(&te->local.addresses[key.family], key.dst))
		return NULL;
	route = te_routes_search(&te->routes, &key);
	if (!route || route->kind != TE_ROUTE_PLAIN || (stale && te_is_for_own_address(te, skb)))
		return NULL;
	return te_lookup_notify(te, route, &key);
}

/* NULL if the packet is unicast, or the stack's. */
const struct te_route *te_lookup_multicast(struct te_device *te, const struct sk_buff *skb)
{
	const struct te_route *route;
	struct te_route_key key;

	if (!READ_ONCE(te->routes.multicast) || !te_multicast_is_routable(skb))
		return NULL;
	te_lookup_key(skb, &key);
	key.shortest = te_multicast_prefixes[key.family].len;
	route = te_routes_search(&te->routes, &key);
	return route ? te_lookup_notify(te, route, &key) : NULL;
}

/* For a labelled packet whose @entry is NULL, or does not forward. */
int te_label_verdict(struct te_device *te, struct sk_buff *skb, const struct te_label *entry)
{
	u32 label = ntohl(te_ipv6_label(skb));
	struct te_route_key key;
	struct te_stack stack;

	if (!entry && te_is_for_own_address(te, skb))
		return TE_NOT_OURS;
	if (!entry)
		return label ? TEPLANE_DROP_UNKNOWN_LABEL : TEPLANE_DROP_BAD_STACK;
	if (READ_ONCE(entry->otherwise) != TEPLANE_ACTION_NOTIFY)
		return TEPLANE_DROP_BLACKHOLE;
	te_lookup_key(skb, &key);
	if (key.iif)
		te_event_notify(te, &key, label);
	/* The kernel might forward it, and would not keep its labels inside the domain. */
	return te_stack_strip(skb, &stack) ?: TE_NOT_OURS;
}
