/* SPDX-License-Identifier: GPL-2.0 */
/* What each arc can still take, up to some utilisation. */
#ifndef TE_ROOM_H
#define TE_ROOM_H

#include "teplan/graph.h"

struct room {
	const struct network *network;
	struct graph *graph;
	double *left;
};

struct room room_new(const struct network *network, double utilisation);
void room_free(struct room *room);

/* The shortest path for @demand that has room for @bandwidth, as graph_shortest() returns it. */
struct path room_shortest(struct room *room, const struct demand *demand, double bandwidth);

#endif
