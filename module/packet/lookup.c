// SPDX-License-Identifier: GPL-2.0
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/dsfield.h>

#include "lookup.h"
#include "netlink/event.h"

static void te_lookup_key(const struct sk_buff *skb, struct te_route_key *key)
{
	key->iif = skb->skb_iif;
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
	if (te_skb_is_ipv6(skb))
		return ipv6_chk_addr(dev_net(te->dev), &ipv6_hdr(skb)->daddr, NULL, 0);
	return __ip_dev_find(dev_net(te->dev), ip_hdr(skb)->daddr, false);
}

const struct te_route *te_lookup_fully(struct te_device *te, const struct sk_buff *skb)
{
	bool stale = te_local_is_stale(&te->local);
	const struct te_route *route;
	struct te_route_key key;

	te_lookup_key(skb, &key);
	route = te_routes_search(&te->routes, &key);
	if (!route || route->kind != TE_ROUTE_PLAIN || (stale && te_is_for_own_address(te, skb)))
		return NULL;
	if (route->action != TEPLANE_ACTION_NOTIFY)
		return route;
	/* Our own ICMP errors came in by nothing, and are no news. */
	if (key.iif)
		te_event_notify(te, &key);
	return NULL;
}
