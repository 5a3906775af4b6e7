// SPDX-License-Identifier: GPL-2.0
/* For every route, this heeds what the router accepts and what is its own. For a mirrored route it
 * also leaves to the kernel whatever the kernel might treat differently.
 */
#include <linux/inetdevice.h>
#include <net/ndisc.h>

#include "accept.h"
#include "reverse.h"
#include "screen.h"
#include "table.h"

/* Where a BOOTP message has its operation and the client's address (RFC 2131, 2). */
#define TE_BOOTP_REPLY		2
#define TE_BOOTP_CHADDR		28

/* True if the kernel would forward a packet that came by @in. */
static bool te_kernel_forwards(const struct te_port *in, bool ipv6)
{
	struct in_device *in_dev = __in_dev_get_rcu(in->dev);

	if (ipv6)
		return READ_ONCE(dev_net(in->dev)->ipv6.devconf_all->forwarding);
	return in_dev && IN_DEV_FORWARD(in_dev);
}

/* True if a packet that is to be dropped for @reason had better be left to the kernel. For a
 * mirrored route, the kernel's settings then decide the ICMP error's form and route.
 */
bool te_error_is_kernels(const struct te_ctx *ctx, enum teplane_drop reason)
{
	return (reason == TEPLANE_DROP_HOP_LIMIT || reason == TEPLANE_DROP_TOO_BIG ||
		reason == TEPLANE_DROP_BEYOND_SCOPE) &&
	       ctx->mirrored && ctx->pkt.skb && te_ctx_takes_hop(ctx) && !ctx->edited &&
	       !ctx->copy && te_kernel_forwards(ctx->in, ctx->pkt.ipv6);
}

/* A DHCP server sends its offer to an address that the client does not have yet. The client hears
 * it on a packet socket, which gets only what we leave to the kernel.
 */
static bool te_is_dhcp_reply_for(const struct sk_buff *skb, const struct net_device *dev)
{
	struct {
		struct udphdr udp;
		u8 bootp[TE_BOOTP_CHADDR];
		u8 client[ETH_ALEN];
	} reply;

	return ip_hdr(skb)->protocol == IPPROTO_UDP &&
	       !(ip_hdr(skb)->frag_off & htons(IP_OFFSET)) && dev->addr_len == ETH_ALEN &&
	       !skb_copy_bits(skb, ip_hdrlen(skb), &reply, sizeof(reply)) &&
	       reply.udp.dest == htons(TE_DHCP_CLIENT_PORT) && reply.bootp[0] == TE_BOOTP_REPLY &&
	       ether_addr_equal(reply.client, dev->dev_addr);
}

/* Bits for the options that matter here. Whether the options are valid is checked later. */
enum { TE_HAS_SOURCE_ROUTE = BIT(0), TE_HAS_ALERT = BIT(1) };

static unsigned int te_ipv4_find_options(const struct sk_buff *skb)
{
	int len = (int)ip_hdrlen(skb) - (int)sizeof(struct iphdr), at = 0;
	u8 options[MAX_IPOPTLEN];
	unsigned int found = 0;

	if (len <= 0 || skb_copy_bits(skb, sizeof(struct iphdr), options, len))
		return 0;
	while (at + 1 < len && options[at] != IPOPT_END) {
		if (options[at] == IPOPT_LSRR || options[at] == IPOPT_SSRR)
			found |= TE_HAS_SOURCE_ROUTE;
		else if (options[at] == IPOPT_RA && at + 3 < len &&
			 !get_unaligned_be16(&options[at + 2]))
			found |= TE_HAS_ALERT;
		at += options[at] == IPOPT_NOOP ? 1 : max_t(int, options[at + IPOPT_OLEN], 2);
	}
	return found;
}

/* True if a raw socket has asked for the Router Alerts of the packet's protocol. */
static bool te_ipv4_alerts_socket(const struct net *net, const struct sk_buff *skb)
{
	const struct ip_ra_chain *ra = rcu_dereference(net->ipv4.ra_chain);

	for (; ra; ra = rcu_dereference(ra->next)) {
		const struct sock *sk = READ_ONCE(ra->sk);

		if (sk && inet_sk(sk)->inet_num == ip_hdr(skb)->protocol &&
		    (!sk->sk_bound_dev_if || sk->sk_bound_dev_if == skb->skb_iif))
			return true;
	}
	return false;
}

static int te_screen_refuse(struct te_ctx *ctx, enum teplane_drop reason)
{
	te_ctx_count(ctx, ctx->in->rx);
	return te_drop_silently(ctx, reason);
}

static int te_screen_ipv4(struct te_ctx *ctx)
{
	struct in_device *in_dev = __in_dev_get_rcu(ctx->in->dev);
	const struct sk_buff *skb = ctx->pkt.skb;
	const struct te_prefix source = { te_addr_from_ipv4(ip_hdr(skb)->saddr), 32 };
	unsigned int options = te_ipv4_find_options(skb);
	int rp_filter;

	if (te_is_dhcp_reply_for(skb, ctx->in->dev))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);
	if (!in_dev)
		return TE_ADMIT;
	if (options & TE_HAS_ALERT && te_kernel_forwards(ctx->in, false) &&
	    te_ipv4_alerts_socket(dev_net(ctx->in->dev), skb))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);
	if (ctx->mirrored && !te_ipv4_has_no_options(ip_hdr(skb)) &&
	    te_kernel_forwards(ctx->in, false))
		return te_pass(TEPLANE_CAUSE_OPTIONS);
	if (options & TE_HAS_SOURCE_ROUTE && !IN_DEV_SOURCE_ROUTE(in_dev))
		return te_screen_refuse(ctx, TEPLANE_DROP_BAD_OPTION);
	if (te_ipv4_is_newly_spoofed(ctx->in, skb) ||
	    (te_routes_is_local(ctx->te->routes, TE_IPV4, &source) &&
	     te_ipv4_is_spoofed(ctx->in, skb)))
		return ctx->mirrored ? te_pass(TEPLANE_CAUSE_MARTIAN) :
				       te_screen_refuse(ctx, TEPLANE_DROP_MARTIAN);

	/* What IPsec has decrypted is exempt. */
	rp_filter = te_skb_was_decrypted(skb) ? 0 : IN_DEV_RPFILTER(in_dev);
	if (!rp_filter || te_has_reverse_path(ctx, in_dev, rp_filter != 1))
		return TE_ADMIT;
	return ctx->mirrored ? te_pass(TEPLANE_CAUSE_RP_FILTER) :
			       te_screen_refuse(ctx, TEPLANE_DROP_RP_FILTER);
}

/* Neighbour discovery is for one link, whatever its addresses. The router may be a proxy for the
 * destination (RFC 4861, 7.2.8).
 */
static bool te_is_neighbour_discovery(const struct sk_buff *skb)
{
	u8 proto = ipv6_hdr(skb)->nexthdr, type;
	__be16 frag_off;
	int offset;

	if (ipv6_hdr(skb)->hop_limit != TE_ND_HOP_LIMIT)
		return false;
	offset = ipv6_skip_exthdr(skb, sizeof(struct ipv6hdr), &proto, &frag_off);
	return offset >= 0 && proto == IPPROTO_ICMPV6 && !frag_off &&
	       !skb_copy_bits(skb, offset, &type, sizeof(type)) &&
	       type >= NDISC_ROUTER_SOLICITATION && type <= NDISC_REDIRECT;
}

static int te_screen_ipv6(struct te_ctx *ctx)
{
	const struct sk_buff *skb = ctx->pkt.skb;

	if (te_port_refuses_ipv6(ctx->in))
		return te_pass(TEPLANE_CAUSE_IPV6_DISABLED);
	if (te_is_neighbour_discovery(skb))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	if (ctx->mirrored && ipv6_hdr(skb)->nexthdr == NEXTHDR_HOP &&
	    te_kernel_forwards(ctx->in, true))
		return te_pass(TEPLANE_CAUSE_OPTIONS);
	return TE_ADMIT;
}

int te_screen(struct te_ctx *ctx)
{
	ctx->screened = true;
	if (ctx->mirrored && l3mdev_master_ifindex_rcu(ctx->in->dev) != READ_ONCE(ctx->te->vrf))
		return te_pass(TEPLANE_CAUSE_OTHER_VRF);
	return ctx->pkt.ipv6 ? te_screen_ipv6(ctx) : te_screen_ipv4(ctx);
}
