/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_STUB_IP_H
#define _TE_STUB_IP_H

/* The system's linux/icmp.h would bring in the C library's sockets by way of this one. */
#define _LINUX_IF_H
#define IFNAMSIZ 16

#include <linux/icmp.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/netdevice.h>
#include <net/checksum.h>
#include <net/route.h>

#define IP_DF		0x4000
#define IP_MF		0x2000
#define IP_OFFSET	0x1fff
#define IP_MAX_MTU	0xffffU

#define ip_hdr(skb)			((struct iphdr *)skb_network_header(skb))
#define ip_hdrlen(skb)			(ip_hdr(skb)->ihl * 4U)
#define ip_is_fragment(iph)		(!!((iph)->frag_off & htons(IP_MF | IP_OFFSET)))
#define ipv4_get_dsfield(iph)		((iph)->tos)
#define ipv4_is_multicast(addr)		(ntohl(addr) >> 28 == 0xe)
#define ipv4_is_local_multicast(addr)	(ntohl(addr) >> 8 == 0xe00000)
#define ipv4_is_linklocal_169(addr)	(ntohl(addr) >> 16 == 0xa9fe)
#define ipv4_is_lbcast(addr)		((addr) == INADDR_BROADCAST)
#define __ip_select_ident(net, iph, n)	((iph)->id = 0)

struct ip_options {
	u8 optlen, rr, ts;
	bool is_strictroute, rr_needaddr, ts_needaddr;
};

struct ip_frag_state {
	unsigned int header_len, headroom, room, left;
};

bool icmp_is_err(int type);
void ip_send_check(struct iphdr *iph);
void ip_decrease_ttl(struct iphdr *iph);
int __ip_options_compile(struct net *net, struct ip_options *opt, struct sk_buff *skb,
			 __be32 *info);
void ip_frag_init(struct sk_buff *skb, unsigned int header_len, unsigned int headroom,
		  unsigned int room, bool df, struct ip_frag_state *state);
struct sk_buff *ip_frag_next(struct sk_buff *skb, struct ip_frag_state *state);

#endif
