/* SPDX-License-Identifier: GPL-2.0 */
/* Devices and Ethernet. As in the module's build, every file gets this header first. */
#ifndef _TE_STUB_NETDEVICE_H
#define _TE_STUB_NETDEVICE_H

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/jiffies.h>
#include <linux/list.h>
#include <linux/skbuff.h>
#include <linux/smp.h>

#define LL_MAX_HEADER		32
#define LL_RESERVED_SPACE(dev)	16
#define NET_XMIT_SUCCESS	0
#define __LINK_STATE_NOCARRIER	2
#define VLAN_HLEN		4
#define VLAN_ETH_HLEN		18
#define VLAN_VID_MASK		0xfff

typedef enum { RX_HANDLER_CONSUMED, RX_HANDLER_ANOTHER, RX_HANDLER_PASS } rx_handler_result_t;
typedef int netdev_tx_t;

struct mem_cgroup;
struct netlink_ext_ack;

struct net_device {
	int ifindex;
	unsigned long state;
	unsigned int mtu, needed_tailroom;
	u8 dev_addr[ETH_ALEN], addr_len;
	struct in_device *ip_ptr;
	struct inet6_dev *ip6_ptr;
	void *rx_handler, *rx_handler_data;
	struct { struct { void *enqueue; } *qdisc; } *_tx;
};

extern struct net {
	struct net_device *loopback_dev;
	struct {
		struct ip_ra_chain *ra_chain;
		bool sysctl_ip_fwd_update_priority;
	} ipv4;
	struct {
		struct { bool forwarding; } devconf_all[1];
	} ipv6;
} init_net;

#define dev_net(dev)		((void)(dev), &init_net)
#define l3mdev_master_ifindex_rcu(dev) 0
#define dev_sw_netstats_rx_add(dev, len)

/* The test supplies those that it needs. */
int dev_queue_xmit(struct sk_buff *skb);
int netif_rx(struct sk_buff *skb);
struct net_device *dev_get_by_index_rcu(struct net *net, int ifindex);

#define eth_hdr(skb)		((struct ethhdr *)skb_mac_header(skb))
#define ether_addr_copy(to, from) memcpy(to, from, ETH_ALEN)
#define eth_zero_addr(addr)	memset(addr, 0, ETH_ALEN)
#define is_multicast_ether_addr(addr) (*(addr) & 1)
#define ether_addr_equal(a, b)	(!memcmp(a, b, ETH_ALEN))

static inline u64 ether_addr_to_u64(const u8 *addr)
{
	__be64 word = 0;

	ether_addr_copy((u8 *)&word + 2, addr);
	return __be64_to_cpu(word);
}

static inline void u64_to_ether_addr(u64 value, u8 *addr)
{
	__be64 word = cpu_to_be64(value);

	ether_addr_copy(addr, (u8 *)&word + 2);
}

static inline bool is_valid_ether_addr(const u8 *addr)
{
	return !(addr[0] & 1) && ether_addr_to_u64(addr);
}

#include <net/ip.h>
#include <net/ipv6.h>

#endif
