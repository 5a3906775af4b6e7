/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_PORT_H
#define _TE_PORT_H

#include <linux/etherdevice.h>
#include <linux/netdevice.h>

#include "bridge/link.h"
#include "device.h"
#include "group/ledger.h"
#include "neighbour/hold.h"

struct te_port {
	struct te_device *te;
	struct net_device *dev;
	struct net_device *link;	/* under a VLAN or macvlan, else @dev */
	struct te_traffic __percpu *rx;
	struct te_traffic __percpu *tx;
	bool up;			/* running, with its queues started */
	bool routing;			/* not bridged, and its device is up */
	bool allmulti;			/* we have opened its multicast filter */
	u8 role;
	struct te_link bridged;

	struct te_traffic __percpu *refused;
	u64 rate;
	u64 speed;			/* the last that its link has had, or 0; both in bit/s */
	struct list_head gateways;
	bool alive;			/* as it was last announced */

	struct te_hold hold ____cacheline_aligned_in_smp;
	struct te_ledger ledger;
};

/* All but the device itself. */
#define te_for_each_port(te, ifindex, port) xa_for_each_start(&(te)->ports, ifindex, port, 1)

int te_port_add_self(struct te_device *te);
void te_port_free_self(struct te_device *te);
struct te_port *te_port_add(struct te_device *te, struct net_device *dev, enum teplane_role role,
			    bool host_only, struct netlink_ext_ack *extack);
int te_port_set_role(struct te_port *port, enum teplane_role role, struct netlink_ext_ack *extack);
void te_port_changed(struct te_port *port);
void te_port_update_routing(struct te_port *port);
void te_port_update_speed(struct te_port *port, bool locked);
void te_port_count_refusal(const struct te_port *port, struct te_amount amount);
void te_ports_follow_routes(struct te_device *te);
void te_port_del(struct te_port *port);
struct te_port *te_port_get_rtnl(const struct net_device *dev);
struct te_port *te_port_get_rcu(const struct net_device *dev);
int te_port_register(void);
void te_port_unregister(void);

/* RTNL or RCU. Finds the device itself too. */
static inline struct te_port *te_port_find(struct te_device *te, int ifindex)
{
	if (ifindex == te->dev->ifindex)
		return te->self;
	return ifindex > 0 ? xa_load(&te->ports, ifindex) : NULL;
}

static inline bool te_port_is_bridged(const struct te_port *port)
{
	return READ_ONCE(port->role) == TEPLANE_ROLE_BRIDGED;
}

static __always_inline bool te_port_is_core(const struct te_port *port)
{
	return READ_ONCE(port->role) == TEPLANE_ROLE_CORE;
}

/* The notifier for a lost carrier can come a second late, and a VLAN loses its
 * own carrier only then. So ask the devices themselves.
 */
static __always_inline bool te_port_usable(const struct te_port *port)
{
	return READ_ONCE(port->up) && netif_carrier_ok(port->dev) && netif_carrier_ok(port->link);
}

/* Any host can answer ARP with the device's address. A packet sent there would be routed again. */
static inline bool te_port_is_own_mac(const struct te_port *port, const u8 *mac)
{
	return port == port->te->self && ether_addr_equal(mac, port->dev->dev_addr);
}

/* An Ethernet address as one word, which is never 0. @mac has two bytes to spare. */
static inline u64 te_mac_word(const u8 *mac)
{
	return get_unaligned_le64(mac) | BIT_ULL(63);
}

/* Consumes @skb, which starts at its Ethernet header. */
static __always_inline void te_port_queue(const struct te_port *port, struct sk_buff *skb,
					  struct te_amount amount)
{
	skb->dev = port->dev;
	if (likely(dev_queue_xmit(skb) == NET_XMIT_SUCCESS))
		te_traffic_add(port->tx, amount);
	else
		te_port_count_refusal(port, amount);
}

/* Consumes @skb, which starts at its network header and has writable headroom. */
static __always_inline void te_port_transmit(const struct te_port *port, struct sk_buff *skb,
					     struct te_amount amount, u64 mac)
{
	struct ethhdr *eth = __skb_push(skb, ETH_HLEN);

	/* The last two bytes are overwritten by the source. */
	put_unaligned_le64(mac, eth);
	ether_addr_copy(eth->h_source, port->dev->dev_addr);
	eth->h_proto = skb->protocol;
	te_port_queue(port, skb, amount);
}

#endif
