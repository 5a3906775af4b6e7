/* SPDX-License-Identifier: GPL-2.0 */
/* A port: an interface that is enslaved to a device. */
#ifndef _TE_PORT_PORT_H
#define _TE_PORT_PORT_H

#include <net/sch_generic.h>

#include "device.h"
#include "hold.h"
#include "link.h"
#include "load_log.h"
#include "wire/ethernet.h"

struct te_port {
	struct te_device *te;
	struct net_device *dev;
	struct net_device *lower;	/* the interface under a VLAN or macvlan, else @dev */
	struct te_traffic __percpu *rx;
	struct te_traffic __percpu *tx;
	bool up;			/* running, with its queues started */
	u8 routing;			/* enum te_routing */
	bool screened[2];		/* for IPv4 and IPv6: each packet needs te_screen() */
	bool bare;			/* its packets have no link header */
	bool layered;			/* it hands its packets to another interface */
	u8 role;
	struct te_link bridged;

	struct te_traffic __percpu *refused;
	u64 rate;			/* as configured, or 0; in bit/s, as is @speed */
	u64 speed;			/* the last that its link has had, or 0 */
	struct list_head gateways;
	int vrf;			/* the ifindex of its master, if that is a VRF; else 0 */
	bool linked;			/* the device is one of its upper interfaces */
	bool alive;			/* the state that was last announced */
	bool allmulti;			/* we have opened its multicast filter */
	struct te_change *change;	/* what the running transaction does to it, or NULL */
	/* The counters at their last reset. Loads and links are judged by @rx and @tx, which
	 * therefore never go back.
	 */
	struct te_amount rx_base, tx_base;

	/* The packets that wait for a neighbour. */
	struct te_hold hold ____cacheline_aligned_in_smp;
	struct te_load_log load_log;
};

/* All but the device itself. */
#define te_for_each_port(te, ifindex, port) xa_for_each_start(&(te)->ports, ifindex, port, 1)

struct te_port *te_port_alloc(struct te_device *te, struct net_device *dev);
void te_port_free(struct te_port *port);
void te_port_update_routing(struct te_port *port);
void te_port_update_speed(struct te_port *port, bool locked);
void te_port_count_refusal(const struct te_port *port, unsigned int packets, unsigned int bytes);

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

static inline bool te_port_is_core(const struct te_port *port)
{
	return READ_ONCE(port->role) == TEPLANE_ROLE_CORE;
}

/* True if @skb, which came in by @port, is from the label domain. What the kernel has taken out of
 * a tunnel is not: its sender wrote its flow label, and no router has cleared that.
 */
static inline bool te_port_is_domain_input(const struct te_port *port, const struct sk_buff *skb)
{
	return te_port_is_core(port) && !te_skb_was_decapsulated(skb);
}

/* The notifier for a lost carrier can come a second late, and a VLAN loses its own carrier only
 * then. So ask the interfaces themselves.
 */
static inline bool te_port_has_carrier(const struct te_port *port)
{
	return !((READ_ONCE(port->dev->state) | READ_ONCE(port->lower->state)) &
		 BIT(__LINK_STATE_NOCARRIER));
}

static inline bool te_port_usable(const struct te_port *port)
{
	return READ_ONCE(port->up) && te_port_has_carrier(port);
}

/* True if a qdisc, a bond or a tunnel may tell flows apart by skb->hash on transmit. */
static inline bool te_port_uses_hash(const struct te_port *port)
{
	return unlikely(port->layered) ||
	       unlikely(rcu_dereference_bh(port->dev->_tx->qdisc)->enqueue);
}

/* Any host can answer ARP with the device's address. A packet sent there would be routed again. */
static inline bool te_port_is_own_mac(const struct te_port *port, const u8 *mac)
{
	return port == port->te->self && ether_addr_equal(mac, port->dev->dev_addr);
}

/* Consumes @skb, which stands for @packets and starts just after a link header of @header_len. On
 * any port, the counters include the bytes of an Ethernet header.
 */
static inline void te_port_transmit(const struct te_port *port, struct sk_buff *skb,
				    unsigned int packets, unsigned int header_len)
{
	unsigned int bytes = skb->len + ETH_HLEN;

	__skb_push(skb, header_len);
	skb->dev = port->dev;
	if (likely(dev_queue_xmit(skb) == NET_XMIT_SUCCESS))
		te_traffic_add(port->tx, packets, bytes);
	else
		te_port_count_refusal(port, packets, bytes);
}

#endif
