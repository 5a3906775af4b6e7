/* SPDX-License-Identifier: GPL-2.0 */
/* Learns the ports of stations from their frames, and from Path Replies. */
#ifndef _TE_BRIDGE_LEARN_H
#define _TE_BRIDGE_LEARN_H

#include "check.h"
#include "station.h"

/* A busy station's entry is written no more often than this. */
#define TE_USE_INTERVAL (HZ / 50)

int te_learn_and_flood(struct te_ctx *ctx, bool to_switches);
int te_learn_unicast(struct te_port *in, u64 key);
void te_learn_reply(struct te_port *in, const struct teplane_control *reply);

static inline void te_learn_use(struct te_device *te, struct te_station *station)
{
	if (unlikely(time_after(jiffies, READ_ONCE(station->used) + TE_USE_INTERVAL))) {
		WRITE_ONCE(station->used, jiffies);
		te_check_if_due(te, station);
	}
}

#endif
