/* SPDX-License-Identifier: GPL-2.0 */
/* The host's addresses, which are 192.0.2.1 and 2001:db8::1, and its neighbours. */
#ifndef _TE_STUB_ROUTE_H
#define _TE_STUB_ROUTE_H

#include <linux/rtnetlink.h>

#define AF_INET		2
#define AF_INET6	10
#define UNIT_IPV4	htonl(0xc0000201)
#define UNIT_IPV6	((struct in6_addr){ .s6_addr = { 0x20, 0x01, 0x0d, 0xb8, [15] = 1 } })

struct neighbour;

struct in_device {
	struct ip_mc_list { __be32 multiaddr; struct ip_mc_list *next_rcu; } *mc_list;
	bool forwarding, accept_source_route;
};

struct ip_ra_chain {
	struct ip_ra_chain *next;
	struct sock { int inet_num, sk_bound_dev_if; } *sk;
};

extern struct neigh_table {} arp_tbl, nd_tbl;

#define __in_dev_get_rcu(dev)		((dev)->ip_ptr)
#define IN_DEV_FORWARD(in_dev)		((in_dev)->forwarding)
#define IN_DEV_SOURCE_ROUTE(in_dev)	((in_dev)->accept_source_route)
#define IN_DEV_RPFILTER(in_dev)		0
#define IN_DEV_ACCEPT_LOCAL(in_dev)	false
#define inet_sk(sk)			(sk)
#define rt_tos2priority(tos)		((tos) >> 5)
#define inet_addr_type_dev_table(net, dev, addr) ((addr) == UNIT_IPV4 ? RTN_LOCAL : RTN_UNICAST)
#define inet_select_addr(dev, to, scope) UNIT_IPV4
#define ip_eth_mc_map(addr, mac)
#define __ip_dev_find(net, addr, hold)	((void)(net), (addr) == UNIT_IPV4)
#define ipv6_chk_addr(net, addr, dev, strict) ipv6_addr_equal(addr, &UNIT_IPV6)
#define ipv6_dev_get_saddr(net, dev, to, preferences, addr) ((void)(to), *(addr) = UNIT_IPV6, 0)

#endif
