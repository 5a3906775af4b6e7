// SPDX-License-Identifier: GPL-2.0
/* Writes and reads ICMP errors (RFC 1812, 4.3.2; RFC 4443). */
#include <linux/icmp.h>
#include <linux/inetdevice.h>
#include <net/ip6_checksum.h>

#include "icmp.h"
#include "route/prefix.h"
#include "wire/ipv4.h"
#include "wire/ipv6.h"

#define TE_ICMP4_MAX_LEN	576
#define TE_ICMP_HOP_LIMIT	64

struct te_icmp_kind {
	u8 type;
	u8 code;
};

/* Type 0 is not an error in either family, so it marks the reasons that draw no error. */
static const struct te_icmp_kind te_icmp_kinds[__TEPLANE_DROP_COUNT][TE_FAMILIES] = {
	[TEPLANE_DROP_BAD_OPTION] = {
		[TE_IPV4] = { ICMP_PARAMETERPROB, 0 },
	},
	[TEPLANE_DROP_BEYOND_SCOPE] = {
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_NOT_NEIGHBOUR },
	},
	[TEPLANE_DROP_NO_ROUTE] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_NET_UNREACH },
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_NOROUTE },
	},
	[TEPLANE_DROP_HOP_LIMIT] = {
		[TE_IPV4] = { ICMP_TIME_EXCEEDED, ICMP_EXC_TTL },
		[TE_IPV6] = { ICMPV6_TIME_EXCEED, ICMPV6_EXC_HOPLIMIT },
	},
	[TEPLANE_DROP_TOO_BIG] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED },
		[TE_IPV6] = { ICMPV6_PKT_TOOBIG, 0 },
	},
	[TEPLANE_DROP_NO_NEXT_HOP] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_NET_UNREACH },
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_NOROUTE },
	},
	[TEPLANE_DROP_UNRESOLVED] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_HOST_UNREACH },
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_ADDR_UNREACH },
	},
};

/* An IPv4 sender cannot be told an IPv6 address. So an error about IPv4 in a tunnel carries
 * the router's IPv4 address for the relay, as an interface object (RFC 4884, RFC 5837).
 */
struct te_icmp_extension {
	struct icmp_ext_hdr header;
	struct icmp_extobj_hdr object;
	__be16 family;
	__be16 reserved;
	__be32 addr;
};

#define TE_ICMP_EXTENDED_QUOTE	128	/* at least */

static struct te_icmp_extension te_icmp_extension(__be32 addr)
{
	struct te_icmp_extension extension = {
		.header.version = 2,
		.object.length = htons(sizeof(extension) - sizeof(extension.header)),
		.object.class_num = 2,		/* interface information */
		.object.class_type = 0x04,	/* the incoming interface, by its address */
		.family = htons(ICMP_AFI_IP),
		.addr = addr,
	};

	extension.header.checksum = ip_compute_csum(&extension, sizeof(extension));
	return extension;
}

bool te_icmp_is_due(enum teplane_drop reason, bool ipv6)
{
	return te_icmp_kinds[reason][ipv6 ? TE_IPV6 : TE_IPV4].type;
}

/* Returns a linear copy of @len bytes at @offset, cut to what an error could quote, with the
 * headroom to become an error.
 */
struct sk_buff *te_icmp_copy(const struct sk_buff *skb, unsigned int offset, unsigned int len)
{
	unsigned int headroom = LL_MAX_HEADER + TE_MAX_OVERHEAD + TE_ICMP6_HEADERS;
	struct sk_buff *copy;

	len = min_t(unsigned int, len, IPV6_MIN_MTU + TE_MAX_OVERHEAD);
	copy = alloc_skb(headroom + len, GFP_ATOMIC | __GFP_NOWARN);
	if (!copy)
		return NULL;
	skb_reserve(copy, headroom);
	skb_reset_network_header(copy);
	copy->dev = skb->dev;
	copy->protocol = skb->protocol;
	if (skb_copy_bits(skb, offset, skb_put(copy, len), len)) {
		kfree_skb(copy);
		return NULL;
	}
	return copy;
}

/* Chooses the source address of an error. Routers drop packets with a link-local source, so if
 * there is no other address this uses the dummy address (RFC 7600).
 */
__be32 te_icmp_ipv4_source(const struct net_device *in, __be32 sender)
{
	__be32 addr = inet_select_addr(in, sender, RT_SCOPE_UNIVERSE);

	if (ipv4_is_linklocal_169(addr))
		addr = inet_select_addr(dev_net(in)->loopback_dev, sender, RT_SCOPE_UNIVERSE);
	return addr && !ipv4_is_linklocal_169(addr) ? addr : htonl(INADDR_DUMMY);
}

static void te_icmp4_wrap(struct sk_buff *skb, const struct te_error *error,
			  struct te_icmp_kind kind)
{
	__be32 sender = error->to.s6_addr32[0] ?: ip_hdr(skb)->saddr;
	struct icmphdr *icmp;
	struct iphdr *iph;

	skb_trim(skb, TE_ICMP4_MAX_LEN - sizeof(*iph) - sizeof(*icmp));
	icmp = skb_push(skb, sizeof(*icmp));
	*icmp = (struct icmphdr){ .type = kind.type, .code = kind.code };
	icmp->un.gateway = htonl(kind.type == ICMP_PARAMETERPROB ? error->info << 24 : error->info);
	icmp->checksum = ip_compute_csum(icmp, skb->len);

	iph = skb_push(skb, sizeof(*iph));
	*iph = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*iph) / 4,
		.tos = IPTOS_PREC_INTERNETCONTROL,
		.tot_len = htons(skb->len),
		.ttl = TE_ICMP_HOP_LIMIT,
		.protocol = IPPROTO_ICMP,
	};
	iph->saddr = error->from_ipv4 ?: te_icmp_ipv4_source(error->in, sender);
	iph->daddr = sender;
	__ip_select_ident(dev_net(error->in), iph, 1);
	ip_send_check(iph);
}

/* As in IPv4, routers drop a link-local source. The last resort is the dummy prefix (RFC 9780). */
static void te_icmp6_source(const struct net_device *in, const struct in6_addr *sender,
			    struct in6_addr *addr)
{
	if (ipv6_dev_get_saddr(dev_net(in), in, sender, 0, addr) ||
	    (te_ipv6_is_link_local(addr) && !te_ipv6_is_link_local(sender)))
		ipv6_addr_set(addr, htonl(0x01000000), htonl(1), 0, htonl(1));
}

/* Appends the extension. Returns the ICMPv6 header's second word, which has the quote's length, or
 * 0 if there is no memory.
 */
static u32 te_icmp6_extend(struct sk_buff *skb, __be32 addr)
{
	struct te_icmp_extension extension = te_icmp_extension(addr);
	unsigned int len = max(round_up(skb->len, 8), TE_ICMP_EXTENDED_QUOTE + 0U);

	if (__skb_put_padto(skb, len + sizeof(extension), false))
		return 0;
	memcpy(skb->data + len, &extension, sizeof(extension));
	return len / 8 << 24;
}

static void te_icmp6_wrap(struct sk_buff *skb, const struct te_error *error,
			  struct te_icmp_kind kind, unsigned int max_len)
{
	struct in6_addr sender = ipv6_addr_any(&error->to) ? ipv6_hdr(skb)->saddr : error->to;
	u32 word = error->info;
	struct icmp6hdr *icmp;
	struct ipv6hdr *ip6h;
	unsigned int len;

	skb_trim(skb, max_len - TE_ICMP6_HEADERS -
		      (error->from_ipv4 ? sizeof(struct te_icmp_extension) : 0));
	if (error->from_ipv4)
		word = te_icmp6_extend(skb, error->from_ipv4);
	icmp = skb_push(skb, sizeof(*icmp));
	*icmp = (struct icmp6hdr){ .icmp6_type = kind.type, .icmp6_code = kind.code };
	icmp->icmp6_pointer = htonl(word);
	len = skb->len;

	ip6h = skb_push(skb, sizeof(*ip6h));
	ip6_flow_hdr(ip6h, 0, 0);
	ip6h->payload_len = htons(len);
	ip6h->nexthdr = IPPROTO_ICMPV6;
	ip6h->hop_limit = TE_ICMP_HOP_LIMIT;
	ip6h->saddr = error->from_ipv6;
	ip6h->daddr = sender;
	if (ipv6_addr_any(&ip6h->saddr))
		te_icmp6_source(error->in, &sender, &ip6h->saddr);
	icmp->icmp6_cksum = csum_ipv6_magic(&ip6h->saddr, &sender, len, IPPROTO_ICMPV6,
					    csum_partial(icmp, len, 0));
}

/* Turns @quote into the error about it. @quote must be linear and writable, and have the headroom.
 * An ICMPv6 error has at most @max_len bytes, which must be a multiple of 8.
 */
int te_icmp_wrap(struct sk_buff *quote, const struct te_error *error, unsigned int max_len)
{
	bool ipv6 = te_skb_is_ipv6(quote);
	struct te_icmp_kind kind = te_icmp_kinds[error->reason][ipv6 ? TE_IPV6 : TE_IPV4];

	/* The source of a packet inside a tunnel has not been checked. */
	if (ipv6 ? te_ipv6_is_martian(&ipv6_hdr(quote)->saddr) :
		   te_ipv4_is_martian(ip_hdr(quote)->saddr))
		return TEPLANE_DROP_MARTIAN;
	if (ipv6)
		te_icmp6_wrap(quote, error, kind, max_len);
	else
		te_icmp4_wrap(quote, error, kind);
	skb_reset_network_header(quote);
	return TE_OK;
}

static enum teplane_drop te_icmp6_reason(const struct icmp6hdr *icmp)
{
	switch (icmp->icmp6_type) {
	case ICMPV6_PKT_TOOBIG:
		return TEPLANE_DROP_TOO_BIG;
	case ICMPV6_TIME_EXCEED:
		return TEPLANE_DROP_HOP_LIMIT;
	case ICMPV6_DEST_UNREACH:
		return icmp->icmp6_code == ICMPV6_NOROUTE ? TEPLANE_DROP_NO_ROUTE :
							    TEPLANE_DROP_UNRESOLVED;
	case ICMPV6_PARAMPROB:
		return TEPLANE_DROP_UNRESOLVED;
	}
	return TEPLANE_DROP_NONE;
}

/* Reads the extension, if there is one. Returns how many of the @len bytes after the ICMPv6 header
 * are the quote.
 */
static unsigned int te_icmp6_read_extension(const struct sk_buff *skb, const struct icmp6hdr *icmp,
					    unsigned int len, struct te_error *error)
{
	unsigned int quote_len = icmp->icmp6_datagram_len * 8;
	struct te_icmp_extension found, expected;

	if (quote_len < TE_ICMP_EXTENDED_QUOTE || quote_len > len)
		return len;
	if (!skb_copy_bits(skb, TE_ICMP6_HEADERS + quote_len, &found, sizeof(found))) {
		expected = te_icmp_extension(found.addr);
		if (!memcmp(&found, &expected, sizeof(found)) && !te_ipv4_is_martian(found.addr))
			error->from_ipv4 = found.addr;
	}
	return quote_len;
}

/* Fills @error from @skb, whose IPv6 header has been checked. Returns the length of the quote,
 * which starts at TE_ICMP6_HEADERS and has at least an IPv6 header. Returns -1 if @skb is not a
 * valid ICMPv6 error.
 */
int te_icmp_read(const struct sk_buff *skb, struct te_error *error)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(skb);
	unsigned int len = skb->len - sizeof(*ip6h);
	struct icmp6hdr icmp;
	__be16 payload;

	if (ip6h->nexthdr != IPPROTO_ICMPV6 || skb->len > IPV6_MIN_MTU || skb_is_gso(skb) ||
	    len < sizeof(icmp) + sizeof(*ip6h) ||
	    skb_copy_bits(skb, sizeof(*ip6h), &icmp, sizeof(icmp)) ||
	    skb_copy_bits(skb, TE_ICMP6_HEADERS + offsetof(struct ipv6hdr, payload_len), &payload,
			  sizeof(payload)))
		return -1;
	error->reason = te_icmp6_reason(&icmp);
	if (!error->reason || csum_ipv6_magic(&ip6h->saddr, &ip6h->daddr, len, IPPROTO_ICMPV6,
					      skb_checksum(skb, sizeof(*ip6h), len, 0)))
		return -1;

	len -= sizeof(icmp);
	if (te_ipv6_is_routable(&ip6h->saddr))
		error->from_ipv6 = ip6h->saddr;
	if (error->reason == TEPLANE_DROP_TOO_BIG)
		error->info = min_t(u32, ntohl(icmp.icmp6_mtu), IPV6_MAXPLEN);
	else if (error->reason == TEPLANE_DROP_HOP_LIMIT)
		len = te_icmp6_read_extension(skb, &icmp, len, error);
	/* Leave out any padding. */
	return payload ? min_t(unsigned int, len, sizeof(*ip6h) + ntohs(payload)) : len;
}
