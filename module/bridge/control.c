// SPDX-License-Identifier: GPL-2.0
#include <linux/pkt_sched.h>

#include "control.h"
#include "fanout.h"

static_assert(sizeof(struct teplane_control) == 44);

const u8 te_control_group[ETH_ALEN] __aligned(2) = TEPLANE_CONTROL_GROUP;

/* @key is the station that the control frame is about. @other is the address of the station that is
 * looking for @key, or NULL.
 */
void te_control_init(const struct te_device *te, struct teplane_control *control,
		     enum teplane_control_op op, u64 key, const u8 *other)
{
	bool reply = op == TEPLANE_CONTROL_REPLY;

	*control = (struct teplane_control){
		.op = htons(op),
		.version = TEPLANE_CONTROL_VERSION,
		.vlan = htons(te_key_vlan(key)),
		.hops = U8_MAX,
	};
	ether_addr_copy(control->origin, te->bridge->id);
	u64_to_ether_addr(key, reply ? control->source : control->destination);
	if (other)
		ether_addr_copy(reply ? control->destination : control->source, other);
}

void te_control_send(struct te_port *port, const struct teplane_control *control)
{
	struct net_device *dev = port->dev;
	unsigned int headroom = LL_RESERVED_SPACE(dev);
	struct sk_buff *skb;
	struct ethhdr *eth;

	skb = alloc_skb(headroom + ETH_ZLEN + dev->needed_tailroom, GFP_ATOMIC | __GFP_NOWARN);
	if (!skb) {
		te_stats_add(port->te->stats, TEPLANE_DROP_NO_MEMORY, 1);
		return;
	}
	skb_reserve(skb, headroom);
	skb_reset_network_header(skb);
	memcpy(skb_put_zero(skb, ETH_ZLEN - ETH_HLEN), control, sizeof(*control));
	skb->protocol = htons(TEPLANE_CONTROL_TYPE);
	skb->priority = TC_PRIO_CONTROL;
	skb->dev = dev;

	eth = skb_push(skb, ETH_HLEN);
	ether_addr_copy(eth->h_dest, te_control_group);
	ether_addr_copy(eth->h_source, dev->dev_addr);
	eth->h_proto = skb->protocol;
	dev_queue_xmit(skb);
}

void te_control_flood(struct te_device *te, const struct teplane_control *control,
		      const struct te_port *except)
{
	struct te_fanout fanout;
	struct te_port *port;

	te_fanout_init(&fanout, te, except);
	while ((port = te_fanout_next(&fanout, te)))
		te_control_send(port, control);
}

void te_control_number(struct te_device *te, struct teplane_control *control)
{
	control->sequence = htonl(atomic_inc_return(&te->bridge->sequence));
}

void te_control_originate(struct te_device *te, struct teplane_control *control)
{
	te_control_number(te, control);
	te_control_flood(te, control, NULL);
}
