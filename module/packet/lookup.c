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

static const struct te_route *te_finding_none(struct te_finding *finding, enum teplane_cause cause)
{
	finding->cause = cause;
	return NULL;
}

static const struct te_route *te_finding_take(struct te_finding *finding,
					      const struct te_route *route)
{
	if (!route)
		return te_finding_none(finding, TEPLANE_CAUSE_NO_ROUTE);
	if (route->kind != TE_ROUTE_PLAIN)
		return te_finding_none(finding, TEPLANE_CAUSE_CONNECTED);
	finding->entry = route;
	if (route->action == TEPLANE_ACTION_NOTIFY || route->action == TEPLANE_ACTION_STACK)
		return te_finding_none(finding, TEPLANE_CAUSE_ENTRY);
	return route;
}

const struct te_route *te_find_unicast(const struct te_device *te, struct sk_buff *skb,
				       struct te_finding *finding)
{
	bool stale = te_local_is_stale(&te->local), ipv6 = te_skb_is_ipv6(skb);
	struct te_route_key *key = &finding->key;
	const struct te_route *route;

	if (!pskb_may_pull(skb, te_header_len(ipv6)) ||
	    (ipv6 ? te_ipv6_is_set_apart(ipv6_hdr(skb)) : te_ipv4_is_set_apart(ip_hdr(skb))))
		return te_finding_none(finding, TEPLANE_CAUSE_LINK_LOCAL);
	te_lookup_key(skb, key);
	if (te_may_be_for_us(te, skb, ipv6) &&
	    te_lpm_lookup(&te->local.addresses[key->family], key->dst))
		return te_finding_none(finding, TEPLANE_CAUSE_OWN_ADDRESS);
	route = te_routes_search(&te->routes, key);
	if (route && stale && te_is_for_own_address(te, skb))
		return te_finding_none(finding, TEPLANE_CAUSE_OWN_ADDRESS);
	return te_finding_take(finding, route);
}

const struct te_route *te_find_multicast(const struct te_device *te, const struct sk_buff *skb,
					 struct te_finding *finding)
{
	struct te_route_key *key = &finding->key;

	if (!te_multicast_is_routable(skb))
		return te_finding_none(finding, TEPLANE_CAUSE_LINK_LOCAL);
	te_lookup_key(skb, key);
	key->shortest = te_multicast_prefixes[key->family].len;
	return te_finding_take(finding, te_routes_search(&te->routes, key));
}

static const struct te_route *te_lookup_notify(struct te_device *te, const struct te_route *route,
					       const struct te_finding *finding)
{
	/* Our own ICMP errors came in by nothing, and are no news. */
	if (finding->entry && finding->entry->action == TEPLANE_ACTION_NOTIFY && finding->key.iif)
		te_event_notify(te, &finding->key, 0);
	return route;
}

const struct te_route *te_lookup_fully(struct te_device *te, struct sk_buff *skb)
{
	struct te_finding finding = {};

	return te_lookup_notify(te, te_find_unicast(te, skb, &finding), &finding);
}

/* NULL if the packet is unicast, or the stack's. */
const struct te_route *te_lookup_multicast(struct te_device *te, const struct sk_buff *skb)
{
	struct te_finding finding = {};

	if (!READ_ONCE(te->routes.multicast))
		return NULL;
	return te_lookup_notify(te, te_find_multicast(te, skb, &finding), &finding);
}

/* For a packet that the kernel has routed to the device. The mirror of that route would only hand
 * it back.
 */
const struct te_route *te_lookup_unmirrored(const struct te_device *te, struct sk_buff *skb)
{
	struct te_finding finding = { .key.unmirrored = true };

	return te_find_unicast(te, skb, &finding);
}

/* For a labelled packet whose @entry is NULL, or does not forward. */
int te_label_verdict(const struct te_packet *pkt, const struct te_label *entry)
{
	struct sk_buff *skb = pkt->skb;
	u32 label = ntohl(te_ipv6_label(skb));
	struct te_route_key key;
	struct te_stack stack;

	if (!entry && te_is_for_own_address(pkt->te, skb))
		return TE_NOT_OURS;
	if (!entry)
		return label ? TEPLANE_DROP_UNKNOWN_LABEL : TEPLANE_DROP_BAD_STACK;
	if (READ_ONCE(entry->otherwise) != TEPLANE_ACTION_NOTIFY)
		return TEPLANE_DROP_BLACKHOLE;
	te_lookup_key(skb, &key);
	if (key.iif && !pkt->dry)
		te_event_notify(pkt->te, &key, label);
	/* The kernel might forward it, and would not keep its labels inside the domain. */
	return te_stack_strip(skb, &stack) ?: TE_NOT_OURS;
}
