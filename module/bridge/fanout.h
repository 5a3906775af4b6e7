/* SPDX-License-Identifier: GPL-2.0 */
/* Goes through the ports that lead to other switches, in random order. */
#ifndef _TE_BRIDGE_FANOUT_H
#define _TE_BRIDGE_FANOUT_H

#include "state.h"

/* The ports that a flood has yet to leave by. */
struct te_fanout {
	unsigned int count;
	u8 slots[TEPLANE_MAX_PORTS];
};

void te_fanout_init(struct te_fanout *fanout, struct te_device *te, const struct te_port *except);
struct te_port *te_fanout_next(struct te_fanout *fanout, struct te_device *te);

#endif
