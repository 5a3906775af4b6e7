// SPDX-License-Identifier: GPL-2.0
#include "learn.h"
#include "output.h"
#include "packet/budget.h"
#include "packet/drop.h"
#include "packet/receive.h"

/* A second, and in a burst: the floods of sources that the table has no room for. */
#define TE_OVERFLOW_RATE 100

void te_frame_end(struct te_device *te, struct sk_buff *skb, int verdict)
{
	if (verdict)
		te_drop_quietly(te, skb, verdict);
	else
		consume_skb(skb);
}

/* @skb starts at its Ethernet header. Frees it if it returns false. */
bool te_frame_prepare_slow(const struct te_port *out, struct sk_buff *skb)
{
	int depth;

	if (!is_skb_forwardable(out->dev, skb)) {
		te_drop_quietly(out->te, skb, TEPLANE_DROP_TOO_BIG);
		return false;
	}
	/* A driver that is to make the checksum looks for the IP header, past any inner tags. */
	if (skb->ip_summed == CHECKSUM_PARTIAL && eth_type_vlan(skb->protocol) &&
	    __vlan_get_protocol(skb, skb->protocol, &depth) && depth <= skb_headlen(skb))
		skb_set_network_header(skb, depth);
	return true;
}

/* Makes the frame one that the device has received. Returns false if a route has taken it. */
bool te_frame_keep(struct te_device *te, struct sk_buff *skb)
{
	const u8 *destination = eth_hdr(skb)->h_dest;

	if (!is_multicast_ether_addr(destination))
		skb->pkt_type = ether_addr_equal(destination, te->dev->dev_addr) ?
				PACKET_HOST : PACKET_OTHERHOST;
	skb->dev = te->dev;
	skb->skb_iif = te->dev->ifindex;
	dev_sw_netstats_rx_add(te->dev, skb->len);
	return te_receive_bridged(te, skb) == RX_HANDLER_PASS;
}

/* By way of the backlog, as the stack may be what is sending. */
static void te_frame_deliver(struct te_device *te, struct sk_buff *skb)
{
	if (te_frame_keep(te, skb))
		netif_rx(skb);
}

static void te_frame_output(const struct te_port *out, struct sk_buff *skb)
{
	if (out == out->te->self)
		te_frame_deliver(out->te, skb);
	else
		te_frame_send(out, skb, te_amount_of(skb));
}

/* It may go back to the switch that it came from, but not back to a host. */
void te_frame_send_held(struct te_port *out, struct sk_buff *skb)
{
	if (te_link_is_host(&out->bridged) && skb->skb_iif == out->dev->ifindex)
		te_drop_quietly(out->te, skb, TEPLANE_DROP_SAME_PORT);
	else
		te_frame_output(out, skb);
}

/* True if there is a switch to ask, or is about to be one. */
bool te_frame_has_switches(struct te_device *te)
{
	const struct te_port *port;
	unsigned int slot;

	te_bridge_for_each_port(port, &te->bridge, slot)
		if (te_link_has_peer(&port->bridged))
			return true;
	return false;
}

void te_fanout_init(struct te_fanout *fanout, struct te_device *te, const struct te_port *except)
{
	const struct te_port *port;
	unsigned int slot;

	fanout->count = 0;
	te_bridge_for_each_port(port, &te->bridge, slot) {
		if (port == except || !te_link_is_switch(&port->bridged))
			continue;
		/* The notifier may be a second away, and locks need mending now. */
		if (te_port_usable(port))
			fanout->slots[fanout->count++] = slot;
		else
			te_links_wake(te);
	}
}

/* In random order. Among equal paths the first to be sent wins, so this spreads the stations. */
struct te_port *te_fanout_next(struct te_fanout *fanout, struct te_device *te)
{
	while (fanout->count) {
		unsigned int pick = reciprocal_scale(get_random_u32(), fanout->count);
		struct te_port *port = rcu_dereference(te->bridge.ports[fanout->slots[pick]]);

		fanout->slots[pick] = fanout->slots[--fanout->count];
		if (port && te_link_is_switch(&port->bridged))
			return port;
	}
	return NULL;
}

static void te_flood_copy(const struct te_port *out, struct sk_buff *skb)
{
	struct sk_buff *copy;

	if (unlikely(!te_budget_take_copy())) {
		te_tallies_add(out->te->tallies, TEPLANE_DROP_TOO_MANY_COPIES, 1);
		return;
	}
	copy = skb_clone(skb, GFP_ATOMIC | __GFP_NOWARN);
	if (copy)
		te_frame_output(out, copy);
	else
		te_tallies_add(out->te->tallies, TEPLANE_DROP_NO_MEMORY, 1);
}

void te_flood_to_switches(struct te_device *te, struct sk_buff *skb, const struct te_port *except)
{
	struct te_fanout fanout;
	struct te_port *port;

	te_fanout_init(&fanout, te, except);
	while ((port = te_fanout_next(&fanout, te)))
		te_flood_copy(port, skb);
}

static bool te_flood_is_for_device(const struct te_device *te, const struct sk_buff *skb)
{
	const u8 *destination = eth_hdr(skb)->h_dest;

	return is_multicast_ether_addr(destination) || te->dev->flags & IFF_PROMISC ||
	       ether_addr_equal(destination, te->dev->dev_addr);
}

void te_flood_to_host_ports(struct te_device *te, struct sk_buff *skb,
			    const struct te_port *except)
{
	const struct te_port *port;
	unsigned int slot;

	te_bridge_for_each_port(port, &te->bridge, slot)
		if (port != except && te_link_is_host(&port->bridged) && te_port_usable(port))
			te_flood_copy(port, skb);
}

/* The device is one of them. */
void te_flood_to_hosts(struct te_device *te, struct sk_buff *skb, const struct te_port *except)
{
	te_flood_to_host_ports(te, skb, except);
	if (except != te->self && te_flood_is_for_device(te, skb))
		te_flood_copy(te->self, skb);
}

/* Returns TE_OK if the frame may be flooded. With no room to lock its source, a host's
 * frame still reaches this switch's hosts, at a rate that a loop among them would run into.
 */
int te_flood_admit(struct te_port *in, struct sk_buff *skb)
{
	int verdict = te_learn_flood(in, te_frame_source(skb));

	if (verdict == TEPLANE_DROP_TABLE_FULL && te_link_is_host(&in->bridged) &&
	    te_limit_allow(&in->te->bridge.overflow_limit, TE_OVERFLOW_RATE, TE_OVERFLOW_RATE))
		te_flood_to_hosts(in->te, skb, in);
	return verdict;
}
