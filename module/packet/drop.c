// SPDX-License-Identifier: GPL-2.0
#include "drop.h"
#include "error.h"
#include "ipv6.h"
#include "port.h"

/* For the kernel's drop tracing: what it calls such a drop, where it has a word for it. */
static const enum skb_drop_reason te_drop_reasons[__TEPLANE_DROP_COUNT] = {
	[TEPLANE_DROP_BAD_HEADER]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_BAD_CHECKSUM]	= SKB_DROP_REASON_IP_CSUM,
	[TEPLANE_DROP_BAD_OPTION]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_BAD_OFFLOAD]	= SKB_DROP_REASON_SKB_GSO_SEG,
	[TEPLANE_DROP_MARTIAN]		= SKB_DROP_REASON_IP_INADDRERRORS,
	[TEPLANE_DROP_BEYOND_SCOPE]	= SKB_DROP_REASON_IP_INADDRERRORS,
	[TEPLANE_DROP_BLACKHOLE]	= SKB_DROP_REASON_IP_INNOROUTES,
	[TEPLANE_DROP_NO_ROUTE]		= SKB_DROP_REASON_IP_INNOROUTES,
	[TEPLANE_DROP_HOP_LIMIT]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_TOO_BIG]		= SKB_DROP_REASON_PKT_TOO_BIG,
	[TEPLANE_DROP_NO_NEXT_HOP]	= SKB_DROP_REASON_IP_OUTNOROUTES,
	[TEPLANE_DROP_UNRESOLVED]	= SKB_DROP_REASON_NEIGH_FAILED,
	[TEPLANE_DROP_HOLD_FULL]	= SKB_DROP_REASON_NEIGH_QUEUEFULL,
	[TEPLANE_DROP_TRANSMIT]		= SKB_DROP_REASON_FULL_RING,
	[TEPLANE_DROP_NO_MEMORY]	= SKB_DROP_REASON_NOMEM,
	[TEPLANE_DROP_UNKNOWN_LABEL]	= SKB_DROP_REASON_IP_INNOROUTES,
	[TEPLANE_DROP_BAD_STACK]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_FOREIGN_STACK]	= SKB_DROP_REASON_IP_INHDR,
	[TEPLANE_DROP_TOO_LONG]		= SKB_DROP_REASON_PKT_TOO_BIG,
	[TEPLANE_DROP_BLOCKED]		= SKB_DROP_REASON_DEV_READY,
	[TEPLANE_DROP_BAD_CONTROL]	= SKB_DROP_REASON_INVALID_PROTO,
};

void te_drop_quietly(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason)
{
	te_tallies_add(te->tallies, reason, te_amount_of(skb).packets);
	kfree_skb_reason(skb, te_drop_reasons[reason] ?: SKB_DROP_REASON_NOT_SPECIFIED);
}

void te_drop_switched(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason,
		      bool labelled, struct te_gateway *onward)
{
	te_error_send(te, skb, reason, labelled, onward);
	te_drop_quietly(te, skb, reason);
}

void te_drop(struct te_device *te, struct sk_buff *skb, enum teplane_drop reason)
{
	te_drop_switched(te, skb, reason, false, NULL);
}

void te_drop_leaving(const struct te_port *port, struct sk_buff *skb, enum teplane_drop reason)
{
	bool labelled = te_port_is_core(port) && te_skb_is_ipv6(skb) &&
			te_ipv6_label(skb);

	te_drop_switched(port->te, skb, reason, labelled, NULL);
}
