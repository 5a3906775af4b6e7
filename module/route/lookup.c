// SPDX-License-Identifier: GPL-2.0
/* The full route lookup: by source, interface and DSCP too, and for multicast. */
#include <linux/inetdevice.h>
#include <net/dsfield.h>
#include <net/route.h>

#include "lookup.h"
#include "reason.h"
#include "rules.h"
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
	const struct net_device *vrf = dev_get_by_index_rcu(net, READ_ONCE(ctx->te->vrf));

	if (te_packet_is_multicast(pkt))
		return te_multicast_is_joined(pkt, pkt->skb->dev);
	if (pkt->ipv6)
		return ipv6_chk_addr(net, &te_ipv6_header(pkt->skb)->daddr, vrf, 0);
	if (vrf)
		return inet_addr_type_dev_table(net, vrf, te_ipv4_header(pkt->skb)->daddr) ==
		       RTN_LOCAL;
	return __ip_dev_find(net, te_ipv4_header(pkt->skb)->daddr, false);
}

/* Raises the event for a packet that has matched a notify entry: that of @label, or a route if
 * @label is 0. Our own ICMP errors, which have no iif, raise no event.
 */
void te_notify(const struct te_ctx *ctx, const struct te_route_key *key, u32 label)
{
	if (key->iif && !ctx->recorder)
		te_announce(ctx->te, TEPLANE_CMD_PACKET_NTF, .label = label, .key = key);
}

/* The result of a search. At most one of the two routes is set. */
struct te_winner {
	const struct te_route *own;
	const struct te_mirrored_route *mirrored;
	const struct te_mirrored *table;
	bool stale;			/* the kernel may have replaced @mirrored */
};

static struct te_winner te_route_contest(const struct te_device *te, struct te_route_key *key,
					 bool mirrors)
{
	bool multicast = te_prefix_covers(&te_multicast_prefixes[key->family], key->dst);
	struct te_winner winner = {};
	unsigned int len, reach = 0;

	winner.table = mirrors && !multicast ? te_mirrored_table(te, key->family) : NULL;
	if (winner.table && te_mirrored_is_changing(winner.table))
		reach = te_stale_reach(winner.table->stale, key->dst);
	key->shortest = multicast ? te_multicast_prefixes[key->family].len : 0;
	winner.own = te_routes_search(te->routes, key, &len);
	if (winner.table)
		winner.mirrored = te_mirrored_lookup(winner.table, key->dst);
	if (winner.mirrored && winner.own &&
	    !te_route_yields(winner.own, len, winner.mirrored->prefix.len))
		winner.mirrored = NULL;
	if (winner.mirrored) {
		winner.own = NULL;
		winner.stale = winner.mirrored->prefix.len < reach;
	}
	return winner;
}

/* The next hops of the route for @key, or NULL. It heeds no policy rule, and raises no event. */
const struct te_fwd_set *te_route_next_hops(const struct te_device *te, struct te_route_key *key)
{
	struct te_winner winner = te_route_contest(te, key, true);

	if (winner.mirrored)
		return te_mirrored_fwd(winner.mirrored);
	return winner.own && winner.own->kind == TE_ROUTE_PLAIN ? te_hopref_fwd(&winner.own->hops) :
								  NULL;
}

/* Returns TE_ADMIT if the search has found a @route that forwards or drops, and else a pass. */
static int te_route_claims(struct te_ctx *ctx, const struct te_route *route,
			   const struct te_route_key *key)
{
	if (!route)
		return te_pass(TEPLANE_CAUSE_NO_ROUTE);
	if (route->kind != TE_ROUTE_PLAIN)
		return te_pass(TEPLANE_CAUSE_CONNECTED);
	if (unlikely(ctx->recorder)) {
		struct te_match match = te_routes_identify(ctx->te->routes, route, key);
		struct te_target target = te_route_target(route);

		ctx->recorder->route(ctx, &match, &target);
	}
	if (te_route_found(ctx, false) != TE_ADMIT)
		return te_pass(TEPLANE_CAUSE_NO_ROUTE);
	if (route->action == TEPLANE_ACTION_NOTIFY)
		te_notify(ctx, key, 0);
	if (route->action == TEPLANE_ACTION_NOTIFY || route->action == TEPLANE_ACTION_STACK)
		return te_pass(TEPLANE_CAUSE_ENTRY);
	ctx->set = te_hopref_fwd(&route->hops);
	return TE_ADMIT;
}

static int te_mirrored_claims(struct te_ctx *ctx, const struct te_winner *winner)
{
	const struct te_mirrored_route *route = winner->mirrored;
	const struct te_mirrored *table = winner->table;

	if (unlikely(ctx->recorder)) {
		struct te_target target = te_mirrored_target(ctx->te, table, route);
		struct te_match match = te_mirrored_match(table, route);

		ctx->recorder->route(ctx, &match, &target);
	}
	ctx->set = te_mirrored_fwd(route);
	if (!ctx->set || READ_ONCE(table->withheld))
		return te_pass(TEPLANE_CAUSE_ENTRY);
	if (winner->stale)
		return te_pass(TEPLANE_CAUSE_STALE);
	if (READ_ONCE(table->has_rules) && te_rules_take_packet(ctx->te, table, ctx->pkt.skb))
		return te_pass(TEPLANE_CAUSE_POLICY_RULE);
	return te_route_found(ctx, true);
}

static int te_route_search_multicast(struct te_ctx *ctx, struct te_route_key *key)
{
	struct te_packet *pkt = &ctx->pkt;
	const struct te_route *route;
	int next, reason;

	if (!te_multicast_is_routable(pkt))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	route = READ_ONCE(ctx->te->routes->multicast) ? te_route_contest(ctx->te, key, false).own :
							NULL;
	next = te_route_claims(ctx, route, key);
	if (next != TE_ADMIT)
		return next;

	if (!ctx->admitted) {
		bool spoofed = ctx->transit && !pkt->ipv6 &&
			       te_ipv4_is_newly_spoofed(ctx->in, pkt->skb);

		if (ctx->transit && pkt->ipv6 && te_port_refuses_ipv6(ctx->in))
			return te_pass(TEPLANE_CAUSE_IPV6_DISABLED);
		reason = te_route_admit(ctx);
		if (reason || spoofed)
			return te_drop(reason ?: TEPLANE_DROP_MARTIAN);
		/* GRO merges much of a stream, but spill has to share it packet by packet. */
		if (pkt->gso)
			return te_segment_for(TE_ROUTE);
	}
	/* A netfilter hook routes a clone, and leaves the original to the kernel. */
	if (ctx->transit && ctx->in != ctx->te->self && ctx->filter < TE_FILTER_PREROUTED &&
	    te_multicast_is_joined(pkt, ctx->in->dev))
		te_resume_clone(ctx, te_pass(TEPLANE_CAUSE_JOINED));
	return te_route_take(ctx);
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
	struct te_winner winner;
	int next;

	if (te_is_for_link(pkt))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	if (te_local_may_own(te->local, te_local_bit(pkt->skb->data, pkt->ipv6)) &&
	    te_lpm_lookup(&te->local->addresses[key->family], key->dst))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);
	winner = te_route_contest(te, key, true);
	if ((winner.own || winner.mirrored) && stale && te_is_for_router(ctx))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);

	next = winner.mirrored ? te_mirrored_claims(ctx, &winner) :
				 te_route_claims(ctx, winner.own, key);
	/* If the kernel has routed the packet to the device, the mirror of that route would only
	 * hand it back. Search again, among our own routes.
	 */
	if (next != TE_ADMIT && winner.mirrored && !ctx->transit && !ctx->admitted && key->iif)
		return te_route_claims(ctx, te_route_contest(te, key, false).own, key);
	/* te_needs_screening() will not do with a port's stale flags, or a short buffer. */
	if (next == TE_ADMIT && ctx->transit && !ctx->admitted &&
	    (stale || skb_headlen(pkt->skb) < te_screened_len(pkt->ipv6)))
		return TE_SCREEN;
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
