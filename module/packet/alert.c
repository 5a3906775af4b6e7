// SPDX-License-Identifier: GPL-2.0
#include <net/addrconf.h>
#include <net/ip6_route.h>

#include "alert.h"
#include "drop.h"
#include "port.h"

/* The route by which the stack takes in packets for the link-local address of @dev, or NULL. */
static struct dst_entry *te_alert_route(const struct net_device *dev, const struct sk_buff *skb)
{
	static const struct in6_addr neighbour = { .s6_addr = { 0xfe, 0x80, [15] = 1 } };
	struct net *net = dev_net(dev);
	struct in6_addr own;
	struct rt6_info *rt;

	if (ipv6_dev_get_saddr(net, dev, &neighbour, 0, &own))
		return NULL;
	rt = rt6_lookup(net, &own, NULL, dev->ifindex, skb, true);
	if (!rt)
		return NULL;
	if (rt->rt6i_flags & RTF_LOCAL && rt->rt6i_idev && rt->rt6i_idev->dev == dev)
		return &rt->dst;
	ip6_rt_put(rt);
	return NULL;
}

/* The stack heeds the alert only while it forwards, and has a route. With a local route attached
 * it looks up none, and raw sockets get the message as it was addressed.
 */
rx_handler_result_t te_alert_deliver(const struct te_port *port, struct sk_buff *skb)
{
	struct dst_entry *dst = te_alert_route(port->dev, skb);

	if (!dst) {
		te_drop_quietly(port->te, skb, TEPLANE_DROP_NO_ROUTE);
		return RX_HANDLER_CONSUMED;
	}
	skb_dst_drop(skb);
	skb_dst_set(skb, dst);
	return RX_HANDLER_PASS;
}
