// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "room.h"

/* Of an arc's rate. Ten tenths must fit, and leave no room, however they are rounded. */
#define ROUNDING 1e-12

struct room room_new(const struct network *network, double utilisation)
{
	double *left = zeroed(network->arcs.count, sizeof(*left));

	for (int i = 0; i < network->arcs.count; i++)
		left[i] = network->arcs.at[i].rate * utilisation;
	return (struct room){ network, graph_new(network), left };
}

void room_free(struct room *room)
{
	graph_free(room->graph);
	free(room->left);
}

struct path room_shortest(struct room *room, const struct demand *demand, double bandwidth)
{
	double *lengths = graph_lengths(room->graph);

	for (int i = 0; i < room->network->arcs.count; i++) {
		const struct arc *arc = &room->network->arcs.at[i];
		double left = room->left[i], noise = arc->rate * ROUNDING;

		lengths[i] = left > noise && left + noise >= bandwidth ? arc->metric : INFINITY;
	}
	return graph_shortest(room->graph, demand->from, demand->to);
}
