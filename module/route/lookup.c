// SPDX-License-Identifier: GPL-2.0
/* The full route lookup: by source, interface and DSCP too, and for multicast. */
#include <linux/icmp.h>
#include <linux/inetdevice.h>
#include <net/dsfield.h>
#include <net/route.h>

#include "lookup.h"
#include "wire/multicast.h"

void te_route_key_init(struct te_route_key *key, const struct te_packet *pkt)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);
	const struct iphdr *iph = te_ipv4_header(pkt->skb);

	*key = (struct te_route_key){ .iif = pkt->skb->skb_iif };
	if (pkt->ipv6) {
		key->family = TE_IPV6;
		key->dst = te_addr_from_ipv6(&ip6h->daddr);
		key->src = te_addr_from_ipv6(&ip6h->saddr);
		key->dscp = ipv6_get_dsfield(ip6h) >> 2;
	} else {
		key->family = TE_IPV4;
		key->dst = te_addr_from_ipv4(iph->daddr);
		key->src = te_addr_from_ipv4(iph->saddr);
		key->dscp = ipv4_get_dsfield(iph) >> 2;
	}
}

/* Asks the kernel, which is slower than te->local but never out of date. */
bool te_is_for_router(const struct te_ctx *ctx)
{
	const struct te_packet *pkt = &ctx->pkt;
	struct net *net = dev_net(ctx->te->dev);

	if (te_packet_is_multicast(pkt))
		return te_multicast_is_joined(pkt, pkt->skb->dev);
	if (pkt->ipv6)
		return ipv6_chk_addr(net, &te_ipv6_header(pkt->skb)->daddr, NULL, 0);
	return __ip_dev_find(net, te_ipv4_header(pkt->skb)->daddr, false);
}

/* A tunnel's tail relays our Time Exceeded errors with our address as their source. Their route to
 * the sender may lead back through this router.
 */
static bool te_ipv4_may_be_relayed(const struct te_port *in, const struct sk_buff *skb)
{
	u8 type;

	return te_port_is_domain_input(in, skb) && ip_hdr(skb)->protocol == IPPROTO_ICMP &&
	       !ip_is_fragment(ip_hdr(skb)) &&
	       !skb_copy_bits(skb, ip_hdrlen(skb), &type, sizeof(type)) &&
	       type == ICMP_TIME_EXCEEDED;
}

/* True if the packet's source is one of the router's own or broadcast addresses. */
bool te_ipv4_is_spoofed(const struct te_port *in, const struct sk_buff *skb)
{
	struct in_device *in_dev = __in_dev_get_rcu(in->dev);
	unsigned int type;

	if (in_dev && IN_DEV_ACCEPT_LOCAL(in_dev))
		return false;
	type = inet_addr_type(dev_net(in->dev), ip_hdr(skb)->saddr);
	return (type == RTN_LOCAL || type == RTN_BROADCAST) && !te_ipv4_may_be_relayed(in, skb);
}

/* Raises the event for a packet that has matched a notify entry: that of @label, or a route if
 * @label is 0. Our own ICMP errors, which have no iif, raise no event.
 */
void te_notify(const struct te_ctx *ctx, const struct te_route_key *key, u32 label)
{
	if (key->iif && !ctx->recorder)
		te_announce(ctx->te, TEPLANE_CMD_PACKET_NTF, .label = label, .key = key);
}

/* Returns TE_ADMIT if the search has found a @route that forwards or drops, and else a pass. */
static int te_route_claims(const struct te_ctx *ctx, const struct te_route *route,
			   const struct te_route_key *key)
{
	if (!route)
		return te_pass(TEPLANE_CAUSE_NO_ROUTE);
	if (route->kind != TE_ROUTE_PLAIN)
		return te_pass(TEPLANE_CAUSE_CONNECTED);
	if (unlikely(ctx->recorder))
		ctx->recorder->route(ctx, route, key);
	if (route->action == TEPLANE_ACTION_NOTIFY && !key->unmirrored)
		te_notify(ctx, key, 0);
	if (route->action == TEPLANE_ACTION_NOTIFY || route->action == TEPLANE_ACTION_STACK)
		return te_pass(TEPLANE_CAUSE_ENTRY);
	return TE_ADMIT;
}

static int te_route_search_multicast(struct te_ctx *ctx, struct te_route_key *key)
{
	const struct te_routes *routes = ctx->te->routes;
	struct te_packet *pkt = &ctx->pkt;
	const struct te_route *route;
	int next, reason;

	if (!te_multicast_is_routable(pkt))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	key->shortest = te_multicast_prefixes[key->family].len;
	route = READ_ONCE(routes->multicast) ? te_routes_search(routes, key) : NULL;
	next = te_route_claims(ctx, route, key);
	if (next != TE_ADMIT)
		return next;

	if (!ctx->admitted) {
		reason = te_route_admit(ctx);
		if (reason)
			return te_drop(reason);
		/* GRO merges much of a stream, but spill has to share it packet by packet. */
		if (pkt->gso)
			return te_segment_for(TE_ROUTE);
	}
	/* For the device's own memberships, te_ingress_hook() leaves the original to the kernel. */
	if (ctx->transit && ctx->in != ctx->te->self && te_multicast_is_joined(pkt, ctx->in->dev))
		te_resume_clone(ctx, te_pass(TEPLANE_CAUSE_JOINED));
	return te_route_take(ctx, route);
}

static bool te_is_for_link(const struct te_packet *pkt)
{
	__be32 daddr = te_ipv4_header(pkt->skb)->daddr;

	if (pkt->ipv6)
		return te_ipv6_is_link_local(&te_ipv6_header(pkt->skb)->daddr);
	return ipv4_is_lbcast(daddr) || ipv4_is_linklocal_169(daddr);
}

static int te_route_search_unicast(struct te_ctx *ctx, struct te_route_key *key)
{
	const struct te_device *te = ctx->te;
	bool stale = te_local_is_stale(te->local);
	const struct te_packet *pkt = &ctx->pkt;
	const struct te_route *route;
	int next;

	if (te_is_for_link(pkt))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	if (te_local_may_own(te->local, te_local_bit(pkt->skb->data, pkt->ipv6)) &&
	    te_lpm_lookup(&te->local->addresses[key->family], key->dst))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);
	route = te_routes_search(te->routes, key);
	if (route && stale && te_is_for_router(ctx))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);

	next = te_route_claims(ctx, route, key);
	/* If the kernel has routed the packet to the device, the mirror of that route would only
	 * hand it back. Search again, among our own routes.
	 */
	if (next != TE_ADMIT && route && te_route_is_mirrored(route) && !ctx->transit &&
	    !ctx->admitted && key->iif) {
		key->unmirrored = true;
		route = te_routes_search(te->routes, key);
		next = te_route_claims(ctx, route, key);
	}
	ctx->route = route;
	return next;
}

int te_route_search(struct te_ctx *ctx)
{
	struct te_packet *pkt = &ctx->pkt;
	struct te_route_key key;

	if (!pskb_may_pull(pkt->skb, te_header_len(pkt->ipv6)))
		return te_pass(TEPLANE_CAUSE_NO_ROUTE);
	te_route_key_init(&key, pkt);
	if (te_packet_is_multicast(pkt))
		return te_route_search_multicast(ctx, &key);
	return te_route_search_unicast(ctx, &key);
}
