// SPDX-License-Identifier: GPL-2.0
/* ICMP errors (RFC 1812, 4.3.2; RFC 4443, 2.4). The kernel's own senders know
 * only the kernel's routes, and a router of ours often has none to the sender.
 */
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "forward.h"
#include "icmp.h"
#include "packet.h"

#define TE_ICMP_MAX_LEN		576
#define TE_ICMP_HOP_LIMIT	64

#define TE_ICMP_DEVICE_RATE	1000
#define TE_ICMP_DEVICE_BURST	250
#define TE_ICMP_SENDER_RATE	100
#define TE_ICMP_SENDER_BURST	50

/* Path MTU discovery has a budget of its own, which no other error can use up. */
static bool te_icmp_allow(struct te_device *te, bool too_big, u32 sender)
{
	struct te_icmp_limits *limits = &te->icmp_limits;
	u32 slot = hash_32(sender ^ READ_ONCE(te->hash_seed), TE_ICMP_SENDER_BITS);
	struct te_limit *all = too_big ? &limits->too_big : &limits->others;
	struct te_limit *own = &limits->senders[slot];
	bool allow;

	allow = (too_big || te_limit_allow(own, TE_ICMP_SENDER_RATE, TE_ICMP_SENDER_BURST)) &&
		te_limit_allow(all, TE_ICMP_DEVICE_RATE, TE_ICMP_DEVICE_BURST);
	if (!allow)
		te_tallies_add(te->tallies, TE_TALLY_ICMP_LIMITED, 1);
	return allow;
}

/* A buffer with room for @headers, and then as much of @skb as fits in @max_len. */
static struct sk_buff *te_icmp_quote(const struct sk_buff *skb, unsigned int headers,
				     unsigned int max_len)
{
	unsigned int len = min(skb->len, max_len - headers);
	struct sk_buff *error = alloc_skb(LL_MAX_HEADER + headers + len, GFP_ATOMIC | __GFP_NOWARN);

	if (!error)
		return NULL;
	skb_reserve(error, LL_MAX_HEADER);
	skb_reset_network_header(error);
	skb_put_zero(error, headers);
	error->protocol = skb->protocol;
	if (skb_copy_bits(skb, 0, skb_put(error, len), len)) {
		kfree_skb(error);
		return NULL;
	}
	return error;
}

static bool te_icmp4_is_answerable(const struct sk_buff *skb)
{
	const struct iphdr *iph = ip_hdr(skb);
	u8 type;

	if (skb_headlen(skb) < sizeof(*iph) || iph->frag_off & htons(IP_OFFSET))
		return false;
	if (iph->protocol != IPPROTO_ICMP)
		return true;
	return !skb_copy_bits(skb, iph->ihl * 4, &type, sizeof(type)) && !icmp_is_err(type);
}

/* Routers drop a link-local source. One with no other address still answers (RFC 7600). */
static __be32 te_icmp4_source(const struct net_device *in, __be32 sender)
{
	__be32 addr = inet_select_addr(in, sender, RT_SCOPE_UNIVERSE);

	if (ipv4_is_linklocal_169(addr))
		addr = inet_select_addr(dev_net(in)->loopback_dev, sender, RT_SCOPE_UNIVERSE);
	return addr && !ipv4_is_linklocal_169(addr) ? addr : htonl(INADDR_DUMMY);
}

static struct sk_buff *te_icmp4_build(const struct sk_buff *skb, const struct net_device *in,
				      struct te_icmp_kind kind, u32 info)
{
	__be32 sender = ip_hdr(skb)->saddr;
	struct sk_buff *error;
	struct icmphdr *icmp;
	struct iphdr *iph;

	error = te_icmp_quote(skb, sizeof(*iph) + sizeof(*icmp), TE_ICMP_MAX_LEN);
	if (!error)
		return NULL;
	skb_set_transport_header(error, sizeof(*iph));
	icmp = icmp_hdr(error);
	icmp->type = kind.type;
	icmp->code = kind.code;
	icmp->un.gateway = htonl(kind.type == ICMP_PARAMETERPROB ? info << 24 : info);
	icmp->checksum = ip_compute_csum(icmp, error->len - sizeof(*iph));

	iph = ip_hdr(error);
	iph->version = 4;
	iph->ihl = sizeof(*iph) / 4;
	iph->tos = IPTOS_PREC_INTERNETCONTROL;
	iph->tot_len = htons(error->len);
	iph->ttl = TE_ICMP_HOP_LIMIT;
	iph->protocol = IPPROTO_ICMP;
	iph->saddr = te_icmp4_source(in, sender);
	iph->daddr = sender;
	__ip_select_ident(dev_net(in), iph, 1);
	ip_send_check(iph);
	return error;
}

static struct dst_entry *te_icmp4_kernel_route(const struct sk_buff *error,
					       const struct net_device *in)
{
	const struct iphdr *iph = ip_hdr(error);
	struct flowi4 flow = {
		.daddr = iph->daddr,
		.saddr = iph->saddr == htonl(INADDR_DUMMY) ? 0 : iph->saddr,
		.flowi4_proto = IPPROTO_ICMP,
	};
	struct rtable *rt = ip_route_output_key(dev_net(in), &flow);

	if (IS_ERR(rt))
		return NULL;
	if (rt->rt_flags & (RTCF_BROADCAST | RTCF_MULTICAST)) {
		ip_rt_put(rt);
		return NULL;
	}
	return &rt->dst;
}

static bool te_icmp6_is_answerable(const struct sk_buff *skb)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(skb);
	__be16 frag_off;
	u8 proto, type;
	int offset;

	if (skb_headlen(skb) < sizeof(*ip6h) || ipv6_addr_any(&ip6h->saddr) ||
	    ipv6_addr_is_multicast(&ip6h->saddr))
		return false;
	proto = ip6h->nexthdr;
	offset = ipv6_skip_exthdr(skb, sizeof(*ip6h), &proto, &frag_off);
	if (offset < 0 || proto != IPPROTO_ICMPV6)
		return true;
	return !skb_copy_bits(skb, offset, &type, sizeof(type)) && type & ICMPV6_INFOMSG_MASK &&
	       type != NDISC_REDIRECT;
}

static struct sk_buff *te_icmp6_build(const struct sk_buff *skb, const struct net_device *in,
				      struct te_icmp_kind kind, u32 info)
{
	const struct in6_addr *sender = &ipv6_hdr(skb)->saddr;
	struct icmp6hdr *icmp;
	struct sk_buff *error;
	struct in6_addr saddr;
	struct ipv6hdr *ip6h;
	unsigned int len;

	if (ipv6_dev_get_saddr(dev_net(in), in, sender, 0, &saddr))
		return NULL;
	error = te_icmp_quote(skb, sizeof(*ip6h) + sizeof(*icmp), IPV6_MIN_MTU);
	if (!error)
		return NULL;
	len = error->len - sizeof(*ip6h);

	ip6h = ipv6_hdr(error);
	ip6_flow_hdr(ip6h, 0, 0);
	ip6h->payload_len = htons(len);
	ip6h->nexthdr = IPPROTO_ICMPV6;
	ip6h->hop_limit = TE_ICMP_HOP_LIMIT;
	ip6h->saddr = saddr;
	ip6h->daddr = *sender;

	skb_set_transport_header(error, sizeof(*ip6h));
	icmp = icmp6_hdr(error);
	icmp->icmp6_type = kind.type;
	icmp->icmp6_code = kind.code;
	icmp->icmp6_pointer = htonl(info);
	icmp->icmp6_cksum = csum_ipv6_magic(&saddr, sender, len, IPPROTO_ICMPV6,
					    csum_partial(icmp, len, 0));
	return error;
}

static struct dst_entry *te_icmp6_kernel_route(const struct sk_buff *error,
					       const struct net_device *in)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(error);
	struct flowi6 flow = {
		.daddr = ip6h->daddr,
		.saddr = ip6h->saddr,
		.flowi6_proto = IPPROTO_ICMPV6,
		.flowi6_oif = ipv6_addr_type(&ip6h->daddr) & IPV6_ADDR_LINKLOCAL ? in->ifindex : 0,
	};
	struct dst_entry *dst = ip6_dst_lookup_flow(dev_net(in), NULL, &flow, NULL);

	return IS_ERR(dst) ? NULL : dst;
}

/* Consumes @error. Returns false if there is no route for it, of ours or of the kernel's. */
static bool te_icmp_output(struct te_device *te, struct sk_buff *error, const struct net_device *in)
{
	bool ipv6 = te_skb_is_ipv6(error);
	int verdict = te_route_own(te, error);
	struct dst_entry *dst = NULL;

	if (verdict == TE_OK)
		return true;
	if (verdict != TEPLANE_DROP_BLACKHOLE)
		dst = ipv6 ? te_icmp6_kernel_route(error, in) : te_icmp4_kernel_route(error, in);
	if (!dst) {
		kfree_skb(error);
		return false;
	}
	skb_dst_set(error, dst);
	if (ipv6)
		ip6_local_out(dev_net(in), NULL, error);
	else
		ip_local_out(dev_net(in), NULL, error);
	return true;
}

void te_icmp_send(struct te_device *te, const struct sk_buff *skb, struct te_icmp_kind kind,
		  u32 info)
{
	const struct net_device *in = dev_get_by_index_rcu(dev_net(te->dev), skb->skb_iif);
	struct sk_buff *error = NULL;

	if (!in)
		return;
	if (te_skb_is_ipv6(skb)) {
		bool too_big = kind.type == ICMPV6_PKT_TOOBIG;

		if (te_icmp6_is_answerable(skb) &&
		    te_icmp_allow(te, too_big, ipv6_addr_hash(&ipv6_hdr(skb)->saddr)))
			error = te_icmp6_build(skb, in, kind, info);
	} else {
		bool too_big = kind.type == ICMP_DEST_UNREACH && kind.code == ICMP_FRAG_NEEDED;

		if (te_icmp4_is_answerable(skb) &&
		    te_icmp_allow(te, too_big, ntohl(ip_hdr(skb)->saddr)))
			error = te_icmp4_build(skb, in, kind, info);
	}
	if (error && te_icmp_output(te, error, in))
		te_tallies_add(te->tallies, TE_TALLY_ICMP_SENT, 1);
}
