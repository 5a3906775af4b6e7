/* SPDX-License-Identifier: GPL-2.0 */
/* What a next hop's load is measured against: its own rate, else its port's, else the link's. */
#ifndef _TE_NEXTHOP_RATE_H
#define _TE_NEXTHOP_RATE_H

#include "hop.h"

struct te_port;

/* About 17 Tbit/s. Sums and percentages of loads then fit in 64 bits. */
#define TE_MAX_RATE BIT_ULL(44)
#define TE_LOAD_CAP ((s64)TE_MAX_RATE * 16)

/* RTNL or RCU. Returns bit/s, or 0 if the rate is unknown. */
u64 te_hop_rate(const struct te_hop *hop);
/* NULL unless @hop has a gateway. */
struct te_port *te_hop_port(const struct te_hop *hop);
/* The bytes that @hop adds to a packet. For a group, the most that any of its next hops adds. */
int te_hop_growth(const struct te_hop *hop);

/* RTNL. True if some load is measured against the rate of the group or the port. */
bool te_group_rate_is_used(const struct te_group *group);
bool te_port_rate_is_used(const struct te_port *port);

#endif
