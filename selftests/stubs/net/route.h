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
};

extern struct neigh_table {} arp_tbl, nd_tbl;

#define __in_dev_get_rcu(dev)		NULL
#define IN_DEV_ACCEPT_LOCAL(in_dev)	false
#define inet_addr_type(net, addr)	((addr) == UNIT_IPV4 ? RTN_LOCAL : RTN_UNICAST)
#define inet_select_addr(dev, to, scope) UNIT_IPV4
#define ip_eth_mc_map(addr, mac)
#define __ip_dev_find(net, addr, hold)	((void)(net), (addr) == UNIT_IPV4)
#define ipv6_chk_addr(net, addr, dev, strict) ipv6_addr_equal(addr, &UNIT_IPV6)
#define ipv6_dev_get_saddr(net, dev, to, preferences, addr) ((void)(to), *(addr) = UNIT_IPV6, 0)

#endif
