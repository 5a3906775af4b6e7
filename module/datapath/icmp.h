/* SPDX-License-Identifier: GPL-2.0 */
/* Builds and parses ICMP errors. error.c decides where they go. */
#ifndef _TE_DATAPATH_ICMP_H
#define _TE_DATAPATH_ICMP_H

#include <linux/icmpv6.h>
#include <linux/ipv6.h>
#include <teplane.h>

#define TE_ICMP6_HEADERS (sizeof(struct ipv6hdr) + sizeof(struct icmp6hdr))

struct te_device;

/* An error, in terms that serve both families. */
struct te_error {
	enum teplane_drop reason;
	u32 info;			/* an MTU or a pointer */
	const struct net_device *in;	/* where the offending packet arrived */
	/* The addresses of the router that raised the error. In place of 0, our own is used. */
	struct in6_addr from_ipv6;
	__be32 from_ipv4;
	/* The offending packet, if it has passed a firewall, whose NAT must then see the error. */
	const struct sk_buff *filtered;
	struct in6_addr to;		/* its source before NAT, or 0; IPv4 takes the first word */
};

bool te_icmp_is_due(enum teplane_drop reason, bool ipv6);
bool te_icmp_admit(struct te_device *te, const struct sk_buff *skb, unsigned int offset, bool ipv6,
		   enum teplane_drop reason);
__be32 te_icmp_ipv4_source(const struct net_device *in, __be32 sender);
struct sk_buff *te_icmp_copy(const struct sk_buff *skb, unsigned int offset, unsigned int len);
int te_icmp_wrap(struct sk_buff *quote, const struct te_error *error, unsigned int max_len);
int te_icmp_read(const struct sk_buff *skb, struct te_error *error);
bool te_icmp_route(struct te_device *te, struct sk_buff *skb, const struct te_error *error);

#endif
