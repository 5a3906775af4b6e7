/* SPDX-License-Identifier: GPL-2.0 */
/* The way from an entry to a port. Each buffer starts at its network header. */
#ifndef _TE_PACKET_FORWARD_H
#define _TE_PACKET_FORWARD_H

#include <linux/netdevice.h>

struct te_device;
struct te_port;
struct te_route;

/* For packets that came in by @port. The last two do their own lookups. */
rx_handler_result_t te_forward_ipv4(const struct te_port *port, struct sk_buff *skb,
				    const struct te_route *route);
rx_handler_result_t te_forward_ipv6(const struct te_port *port, struct sk_buff *skb,
				    const struct te_route *route);
rx_handler_result_t te_forward_fully(const struct te_port *port, struct sk_buff *skb);
rx_handler_result_t te_forward_labelled(const struct te_port *port, struct sk_buff *skb);

/* Consumes @skb if it returns TE_OK. */
int te_route_own(struct te_device *te, struct sk_buff *skb);

#endif
