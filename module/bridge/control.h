/* SPDX-License-Identifier: GPL-2.0 */
/* Builds and sends ARP-Path's control frames. */
#ifndef _TE_BRIDGE_CONTROL_H
#define _TE_BRIDGE_CONTROL_H

#include <teplane_wire.h>

#include "station.h"

extern const u8 te_control_group[ETH_ALEN];

void te_control_init(const struct te_device *te, struct teplane_control *control,
		     enum teplane_control_op op, u64 key, const u8 *other);
void te_control_send(struct te_port *port, const struct teplane_control *control);
void te_control_flood(struct te_device *te, const struct teplane_control *control,
		      const struct te_port *except);
void te_control_number(struct te_device *te, struct teplane_control *control);
void te_control_originate(struct te_device *te, struct teplane_control *control);

/* The key of the station that @control is about. */
static inline u64 te_control_key(const struct teplane_control *control)
{
	return te_key(ntohs(control->vlan), control->op == htons(TEPLANE_CONTROL_REPLY) ?
					    control->source : control->destination);
}

static inline bool te_control_is_own(const struct te_device *te,
				     const struct teplane_control *control)
{
	return ether_addr_equal(control->origin, te->bridge->id);
}

#endif
