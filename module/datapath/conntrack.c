// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "conntrack.h"

#if IS_ENABLED(CONFIG_NF_CONNTRACK)
#include <net/netfilter/nf_conntrack.h>
#include <net/netfilter/nf_flow_table.h>

static struct nf_conn *te_conntrack_of(const struct sk_buff *skb, enum ip_conntrack_info *info)
{
	struct nf_conn *ct = nf_ct_get(skb, info);

	return ct && !nf_ct_is_template(ct) ? ct : NULL;
}

/* Gives the addresses that the packet was routed by: its source before NAT, and its destination
 * after. IPv4 takes the first word, and leaves the rest 0. Returns false unless the packet belongs
 * to a connection of that family.
 */
bool te_conntrack_ends(const struct sk_buff *skb, bool ipv6, struct in6_addr *sender,
		       struct in6_addr *receiver)
{
	enum ip_conntrack_info info;
	const struct nf_conn *ct = te_conntrack_of(skb, &info);

	if (!ct || nf_ct_l3num(ct) != (ipv6 ? NFPROTO_IPV6 : NFPROTO_IPV4))
		return false;
	*sender = ct->tuplehash[CTINFO2DIR(info)].tuple.src.u3.in6;
	*receiver = ct->tuplehash[!CTINFO2DIR(info)].tuple.src.u3.in6;
	return true;
}

/* Netfilter has no flag that only keeps a connection out of flowtables. IPS_NAT_CLASH does so, and
 * its one other effect is that UDP and GRE never become assured. That is made up for here.
 */
void te_conntrack_forbid_offload(const struct sk_buff *skb)
{
	enum ip_conntrack_info info;
	struct nf_conn *ct = te_conntrack_of(skb, &info);
	unsigned long status = ct ? READ_ONCE(ct->status) : 0;

	/* Only a confirmed connection is offloaded. A real clash has a fixed timeout. */
	if (!(status & IPS_CONFIRMED) || (status & IPS_NAT_CLASH && status & IPS_FIXED_TIMEOUT))
		return;
	if (!(status & IPS_NAT_CLASH))
		set_bit(IPS_NAT_CLASH_BIT, &ct->status);
	if (status & IPS_ASSURED || !(status & IPS_SEEN_REPLY))
		return;
	if (nf_ct_protonum(ct) == IPPROTO_GRE ||
	    (nf_ct_protonum(ct) == IPPROTO_UDP && time_after(jiffies, ct->proto.udp.stream_ts)))
		set_bit(IPS_ASSURED_BIT, &ct->status);
}

/* May sleep. Takes the connections that come by @dev out of all flowtables. */
void te_conntrack_end_offloads(struct net_device *dev)
{
#if IS_ENABLED(CONFIG_NF_FLOW_TABLE)
	void (*cleanup)(struct net_device *dev) = symbol_get(nf_flow_table_cleanup);

	if (cleanup) {
		cleanup(dev);
		symbol_put(nf_flow_table_cleanup);
	}
#endif
}
#else
bool te_conntrack_ends(const struct sk_buff *skb, bool ipv6, struct in6_addr *sender,
		       struct in6_addr *receiver)
{
	return false;
}

void te_conntrack_forbid_offload(const struct sk_buff *skb)
{
}

void te_conntrack_end_offloads(struct net_device *dev)
{
}
#endif
