// SPDX-License-Identifier: GPL-2.0
/* The parts of the module that the packet path calls, and that the router does without. */
#include "bridge/lookup.h"
#include "bridge/unknown.h"
#include "datapath/conntrack.h"
#include "datapath/filter.h"
#include "datapath/firewall.h"
#include "datapath/flood.h"
#include "datapath/refragment.h"
#include "datapath/replicate.h"
#include "route/reason.h"
#include "route/reverse.h"
#include "route/rules.h"

u64 te_lpm_covering[TE_LPM_FANOUT];
const struct te_prefix te_multicast_prefixes[TE_FAMILIES] = {
	{ .addr.hi = 0xe0ULL << 56, .len = 4 }, { .addr.hi = 0xffULL << 56, .len = 8 },
};

struct te_prefix *te_lpm_lookup(const struct te_lpm *lpm, struct te_addr addr)
{
	return NULL;
}

bool te_routes_is_local(const struct te_routes *routes, enum te_family family,
			const struct te_prefix *prefix)
{
	return false;
}

static void unreached(void)
{
	abort();
}

#define UNREACHED __alias("unreached")

typeof(netif_rx) netif_rx UNREACHED;
typeof(te_bridge_learn) te_bridge_learn UNREACHED;
typeof(te_bridge_other) te_bridge_other UNREACHED;
typeof(te_bridge_miss) te_bridge_miss UNREACHED;
typeof(te_check_if_due) te_check_if_due UNREACHED;
typeof(te_conntrack_ends) te_conntrack_ends UNREACHED;
typeof(te_filter) te_filter UNREACHED;
typeof(te_firewall) te_firewall UNREACHED;
typeof(te_flood) te_flood UNREACHED;
typeof(te_frame_check_large) te_frame_check_large UNREACHED;
typeof(te_has_reverse_path) te_has_reverse_path UNREACHED;
typeof(te_hold_add) te_hold_add UNREACHED;
typeof(te_mirrored_target) te_mirrored_target UNREACHED;
typeof(te_port_count_refusal) te_port_count_refusal UNREACHED;
typeof(te_refragment) te_refragment UNREACHED;
typeof(te_replicate) te_replicate UNREACHED;
typeof(te_routes_identify) te_routes_identify UNREACHED;
typeof(te_rules_take_packet) te_rules_take_packet UNREACHED;
typeof(te_stale_reach) te_stale_reach UNREACHED;
typeof(te_station_find_slow) te_station_find_slow UNREACHED;
typeof(te_unknown_held) te_unknown_held UNREACHED;
typeof(xa_load) xa_load UNREACHED;
