// SPDX-License-Identifier: GPL-2.0
#include <linux/icmp.h>
#include <linux/icmpv6.h>

#include "drop.h"
#include "icmp.h"
#include "packet.h"

/* Type 0 is no error in either family. */
static const struct te_icmp_kind te_drop_errors[__TEPLANE_DROP_COUNT][TE_FAMILIES] = {
	[TEPLANE_DROP_BAD_OPTION] = {
		[TE_IPV4] = { ICMP_PARAMETERPROB, 0 },
	},
	[TEPLANE_DROP_BEYOND_SCOPE] = {
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_NOT_NEIGHBOUR },
	},
	[TEPLANE_DROP_NO_ROUTE] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_NET_UNREACH },
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_NOROUTE },
	},
	[TEPLANE_DROP_HOP_LIMIT] = {
		[TE_IPV4] = { ICMP_TIME_EXCEEDED, ICMP_EXC_TTL },
		[TE_IPV6] = { ICMPV6_TIME_EXCEED, ICMPV6_EXC_HOPLIMIT },
	},
	[TEPLANE_DROP_TOO_BIG] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED },
		[TE_IPV6] = { ICMPV6_PKT_TOOBIG, 0 },
	},
	[TEPLANE_DROP_NO_NEXT_HOP] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_NET_UNREACH },
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_NOROUTE },
	},
	[TEPLANE_DROP_UNRESOLVED] = {
		[TE_IPV4] = { ICMP_DEST_UNREACH, ICMP_HOST_UNREACH },
		[TE_IPV6] = { ICMPV6_DEST_UNREACH, ICMPV6_ADDR_UNREACH },
	},
};

void te_drop_quietly(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason)
{
	te_tallies_add(te->tallies, reason, te_amount_of(skb).packets);
	kfree_skb(skb);
}

void te_drop(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason)
{
	struct te_icmp_kind kind = te_drop_errors[reason][te_skb_is_ipv6(skb) ? TE_IPV6 : TE_IPV4];
	bool has_info = reason == TEPLANE_DROP_TOO_BIG || reason == TEPLANE_DROP_BAD_OPTION;

	if (kind.type)
		te_icmp_send(te, skb, kind, has_info ? te_skb_cb(skb)->icmp_info : 0);
	te_drop_quietly(te, skb, reason);
}
