// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/inetdevice.h>
#include <net/route.h>

#include "accept.h"
#include "local.h"

/* A tunnel's tail relays our Time Exceeded errors with our address as their source. Their route to
 * the sender may lead back through this router.
 */
static bool te_ipv4_may_be_relayed(const struct te_port *in, const struct sk_buff *skb)
{
	u8 type;

	return te_port_is_domain_input(in, skb) && ip_hdr(skb)->protocol == IPPROTO_ICMP &&
	       !ip_is_fragment(ip_hdr(skb)) &&
	       !skb_copy_bits(skb, ip_hdrlen(skb), &type, sizeof(type)) &&
	       type == ICMP_TIME_EXCEEDED;
}

/* True if the packet's source is one of the router's own or broadcast addresses. */
bool te_ipv4_is_spoofed(const struct te_port *in, const struct sk_buff *skb)
{
	struct in_device *in_dev = __in_dev_get_rcu(in->dev);
	unsigned int type;

	if (in_dev && IN_DEV_ACCEPT_LOCAL(in_dev))
		return false;
	type = inet_addr_type_dev_table(dev_net(in->dev), in->dev, ip_hdr(skb)->saddr);
	return (type == RTN_LOCAL || type == RTN_BROADCAST) && !te_ipv4_may_be_relayed(in, skb);
}

/* The same, for an address that te->local may not have yet. Call it before te->local is consulted.
 * The type alone will not do: while there is no local table, every address has RTN_BROADCAST.
 */
bool te_ipv4_is_newly_spoofed(const struct te_port *in, const struct sk_buff *skb)
{
	return te_local_is_stale(in->te->local) &&
	       __ip_dev_find(dev_net(in->dev), ip_hdr(skb)->saddr, false) &&
	       te_ipv4_is_spoofed(in, skb);
}

bool te_port_refuses_ipv6(const struct te_port *port)
{
	const struct inet6_dev *idev = __in6_dev_get(port->dev);

	return !idev || READ_ONCE(idev->cnf.disable_ipv6);
}
