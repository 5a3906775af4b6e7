// SPDX-License-Identifier: GPL-2.0
/* The parts of the module that the packet path calls, and that the router does without. */
#include "bridge/input.h"
#include "neighbour/resolve.h"
#include "netlink/event.h"
#include "packet/alert.h"
#include "packet/copy.h"
#include "packet/multicast.h"

u64 te_lpm_covering[TE_LPM_FANOUT];
const struct te_prefix te_multicast_prefixes[TE_FAMILIES];

struct te_prefix *te_lpm_lookup(const struct te_lpm *lpm, struct te_addr addr)
{
	return NULL;
}

bool te_multicast_is_joined(const struct net_device *dev, const struct sk_buff *skb)
{
	return false;
}

rx_handler_result_t te_alert_deliver(const struct te_port *port, struct sk_buff *skb)
{
	return RX_HANDLER_PASS;
}

int te_trip_split(const struct te_trip *trip, te_trip_stage_t *stage)
{
	return TEPLANE_DROP_BAD_OFFLOAD;
}

void te_event_notify(struct te_device *te, const struct te_route_key *key, u32 label)
{
}

static void unreached(void)
{
	abort();
}

#define UNREACHED __alias("unreached")

typeof(eth_type_trans) eth_type_trans UNREACHED;
typeof(te_bridge_receive) te_bridge_receive UNREACHED;
typeof(te_bridge_send_own) te_bridge_send_own UNREACHED;
typeof(te_group_select_nested) te_group_select_nested UNREACHED;
typeof(te_hopset_reconsider) te_hopset_reconsider UNREACHED;
typeof(te_multicast_is_routable) te_multicast_is_routable UNREACHED;
typeof(te_port_count_refusal) te_port_count_refusal UNREACHED;
typeof(te_resolve_transmit_slow) te_resolve_transmit_slow UNREACHED;
typeof(te_trip_fork) te_trip_fork UNREACHED;
typeof(te_trip_keep) te_trip_keep UNREACHED;
