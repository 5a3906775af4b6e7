/* SPDX-License-Identifier: GPL-2.0 */
/* The way to a neighbour in every case that has no short cut: label operations, what they
 * uncover, copies, and multicast.
 */
#ifndef _TE_PACKET_TRIP_H
#define _TE_PACKET_TRIP_H

#include "group/select.h"

struct te_trip {
	struct te_packet pkt;
	struct te_path path;
	const struct te_route *route;	/* if it began as multicast */
	unsigned int segments;		/* of the super-packet that it was part of */
	u8 next_op;
	u8 lookups;
	bool expired;			/* another copy is dropped for its hop limit */
	struct ethhdr eth;		/* for the stack; operations write over the frame's */
};

/* All of these consume the buffer if they return TE_OK. With TE_NOT_OURS it holds what was
 * uncovered.
 */
typedef int te_trip_stage_t(struct te_trip *trip);

/* Starts at operation @first of the path's next hop. */
int te_trip(struct te_packet pkt, struct te_path path, unsigned int first);
/* These start with a packet that has just come in. */
int te_trip_switch(struct te_packet pkt);
int te_trip_multicast(struct te_packet pkt);

te_trip_stage_t te_trip_run;
int te_trip_end(struct te_trip *trip, int verdict);

#endif
