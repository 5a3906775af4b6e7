// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "detour.h"
#include "teplan/graph.h"

struct path *detours_find(const struct network *network)
{
	struct path *detours = zeroed(network->arcs.count, sizeof(*detours));
	struct graph *graph = graph_new(network);

	for (int i = 0; i < network->arcs.count; i++) {
		const struct arc *arc = &network->arcs.at[i];

		graph_lengths(graph)[i] = INFINITY;
		detours[i] = path_copy(graph_shortest(graph, arc->from, arc->to));
		graph_lengths(graph)[i] = arc->metric;
	}
	graph_free(graph);
	return detours;
}

void detours_free(const struct network *network, struct path *detours)
{
	for (int i = 0; detours && i < network->arcs.count; i++)
		free(detours[i].arcs);
	free(detours);
}

static double busiest(const struct network *network, struct path path, const double *load)
{
	double most = 0;

	for (int i = 0; i < path.hops; i++)
		most = fmax(most, load[path.arcs[i]] / network->arcs.at[path.arcs[i]].rate);
	return most;
}

double detours_worst(const struct network *network, const struct path *detours, const double *load,
		     int *cut)
{
	double *after = zeroed(network->arcs.count, sizeof(*after));
	double worst = 0;

	memcpy(after, load, network->arcs.count * sizeof(*after));
	*cut = -1;
	for (int i = 0; i < network->arcs.count; i++) {
		int back = network->arcs.at[i].back;
		struct path other = back < 0 ? (struct path){ 0 } : detours[back];
		double other_load = back < 0 ? 0 : load[back], utilisation;

		path_add(detours[i], load[i], after);
		path_add(other, other_load, after);
		utilisation = busiest(network, detours[i], after);
		path_add(detours[i], -load[i], after);
		path_add(other, -other_load, after);
		if (utilisation > worst) {
			worst = utilisation;
			*cut = i;
		}
	}
	free(after);
	return worst;
}
