/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_STUB_IPV6_H
#define _TE_STUB_IPV6_H

#include <linux/ipv6.h>
#include <linux/netdevice.h>

#define NEXTHDR_HOP			IPPROTO_HOPOPTS
#define NDISC_ROUTER_SOLICITATION	133
#define NDISC_REDIRECT			137
#define IPV6_MAXPLEN			65535
#define IPV6_FLOWLABEL_MASK		htonl(0xfffff)
#define IPV6_ADDR_SCOPE_LINKLOCAL	2
#define IP6_OFFSET			0xfff8
#define IP6_MF				1
#define RTF_LOCAL			0x80000000

struct inet6_dev {
	struct net_device *dev;
	struct { int mtu6, disable_ipv6; } cnf;
	struct ifmcaddr6 { struct in6_addr mca_addr; struct ifmcaddr6 *next; } *mc_list;
};

struct rt6_info {
	struct dst_entry {} dst;
	struct inet6_dev *rt6i_idev;
	u32 rt6i_flags;
};

#define __in6_dev_get(dev)		((dev)->ip6_ptr)
#define rt6_lookup(net, ...)		((void)(net), NULL)
#define ip6_rt_put(rt)
#define ipv6_eth_mc_map(addr, mac)

#define ipv6_hdr(skb)			((struct ipv6hdr *)skb_network_header(skb))
#define ipv6_optlen(header)		(((header)->hdrlen + 1) * 8)
#define ipv6_get_dsfield(ip6h)		((u8)(ntohl(*(const __be32 *)(ip6h)) >> 20))
#define ip6_flowlabel(ip6h)		(*(const __be32 *)(ip6h) & IPV6_FLOWLABEL_MASK)
#define ip6_flow_hdr(ip6h, tclass, label) \
	(*(__be32 *)(ip6h) = htonl(6 << 28 | (tclass) << 20) | (label))

#define IPV6_ZEROS			"\0\0\0\0\0\0\0\0\0\0"
#define IPV6_ADDR_MC_SCOPE(addr)	((addr)->s6_addr[1] & 0xf)
#define ipv6_addr_is_multicast(addr)	((addr)->s6_addr[0] == 0xff)
#define ipv6_addr_equal(a, b)		(!memcmp(a, b, sizeof(struct in6_addr)))
#define ipv6_addr_any(addr)		(!memcmp(addr, IPV6_ZEROS "\0\0\0\0\0\0", 16))
#define ipv6_addr_loopback(addr)	(!memcmp(addr, IPV6_ZEROS "\0\0\0\0\0\1", 16))
#define ipv6_addr_v4mapped(addr)	(!memcmp(addr, IPV6_ZEROS "\xff\xff", 12))
#define ipv6_addr_hash(addr)		((addr)->s6_addr32[3])
#define ipv6_addr_set(addr, ...) (*(addr) = (struct in6_addr){ .s6_addr32 = { __VA_ARGS__ } })

int ipv6_skip_exthdr(const struct sk_buff *skb, int offset, u8 *next, __be16 *frag_off);
int iptunnel_handle_offloads(struct sk_buff *skb, int gso_type);
int iptunnel_pull_offloads(struct sk_buff *skb);
int IP6_ECN_decapsulate(const struct ipv6hdr *outer, struct sk_buff *skb);

#endif
