/* SPDX-License-Identifier: GPL-2.0 */
/* Where one trip becomes several. */
#ifndef _TE_PACKET_COPY_H
#define _TE_PACKET_COPY_H

#include "trip.h"

struct te_branches;

/* These return TE_TAKEN, or a drop reason for the buffer that they were given. */
int te_trip_split(const struct te_trip *trip, te_trip_stage_t *stage);
int te_trip_fork(const struct te_trip *trip);

bool te_trip_take_branch(struct te_trip *trip, struct te_branches *branches);

/* Gives the stack a copy of a multicast packet, if the router is in the group. */
void te_trip_keep(const struct te_trip *trip);

#endif
