// SPDX-License-Identifier: GPL-2.0
/* Each router splits evenly over its next hops on shortest paths.
 *
 * There can be exponentially many such paths. A demand gets just enough of them to load each
 * arc as the routers would, which is fewer than there are arcs.
 */
#include <math.h>
#include <stdlib.h>

#include "lib/report.h"
#include "method.h"
#include "teplan/graph.h"

#define EQUAL_COST 1e-12 /* relative */
#define NO_SHARE 1e-12

struct place {
	int node, hops;
	double distance;
};

struct ecmp {
	const struct network *network;
	struct graph *graph;
	struct plan *plan;
	int to;
	struct place *farthest_first;
	double *distance, *arriving; /* for each node */
	double *share;		     /* of the demand, on each arc */
	int *arcs;
};

static int compare_places(const void *left, const void *right)
{
	const struct place *a = left, *b = right;

	if (a->distance != b->distance)
		return a->distance > b->distance ? -1 : 1;
	return b->hops - a->hops ?: a->node - b->node;
}

static void measure(struct ecmp *ecmp, int to)
{
	int nodes = ecmp->network->nodes.count;

	ecmp->to = to;
	for (int node = 0; node < nodes; node++) {
		struct path path = graph_path_from(ecmp->graph, node);
		double distance = path.hops || node == to ? 0 : INFINITY;

		/* Summed from the far end, so that rounding never puts a node before its next hop.
		 */
		for (int i = path.hops; i--;)
			distance += ecmp->network->arcs.at[path.arcs[i]].metric;
		ecmp->distance[node] = distance;
		ecmp->farthest_first[node] = (struct place){ node, path.hops, distance };
	}
	qsort(ecmp->farthest_first, nodes, sizeof(struct place), compare_places);
}

static bool is_next_hop(const struct ecmp *ecmp, int index)
{
	const struct arc *arc = &ecmp->network->arcs.at[index];
	double here = ecmp->distance[arc->from], there = ecmp->distance[arc->to];

	return index == graph_next_arc(ecmp->graph, arc->from) ||
	       (there < here && there + arc->metric <= here * (1 + EQUAL_COST));
}

static void split_at(struct ecmp *ecmp, int node)
{
	double arriving = ecmp->arriving[node];
	int ways = 0;

	if (arriving <= 0)
		return;
	ecmp->arriving[node] = 0;
	list_for_each(arc, &ecmp->network->nodes.at[node].out)
		ways += is_next_hop(ecmp, *arc);
	list_for_each(arc, &ecmp->network->nodes.at[node].out) {
		ecmp->share[*arc] = is_next_hop(ecmp, *arc) ? arriving / ways : 0;
		ecmp->arriving[ecmp->network->arcs.at[*arc].to] += ecmp->share[*arc];
	}
}

/* Follows the largest shares that are left. The path has no hops once none is. */
static struct path next_path(struct ecmp *ecmp, int node)
{
	struct path path = { ecmp->arcs, 0 };

	while (node != ecmp->to) {
		double most = NO_SHARE;
		int best = -1;

		list_for_each(arc, &ecmp->network->nodes.at[node].out) {
			if (ecmp->share[*arc] > most) {
				most = ecmp->share[*arc];
				best = *arc;
			}
		}
		if (best < 0)
			return (struct path){ 0 };
		path.arcs[path.hops++] = best;
		node = ecmp->network->arcs.at[best].to;
	}
	return path;
}

static void place(void *context, int index)
{
	struct ecmp *ecmp = context;
	const struct demand *demand = &ecmp->network->demands.at[index];
	struct path path;

	if (demand->to != ecmp->to)
		measure(ecmp, demand->to);
	ecmp->arriving[demand->from] = 1;
	for (int i = 0; i < ecmp->network->nodes.count; i++)
		split_at(ecmp, ecmp->farthest_first[i].node);
	while ((path = next_path(ecmp, demand->from)).hops) {
		double share = path_least(path, ecmp->share);

		path_add(path, -share, ecmp->share);
		plan_add(ecmp->plan, index, share * demand->bandwidth, path);
	}
}

static int solve(const struct network *network, const struct method_settings *settings,
		 struct plan *plan)
{
	struct ecmp ecmp = {
		.network = network,
		.graph = graph_new(network),
		.plan = plan,
		.to = -1,
		.farthest_first = zeroed(network->nodes.count, sizeof(struct place)),
		.distance = zeroed(network->nodes.count, sizeof(double)),
		.arriving = zeroed(network->nodes.count, sizeof(double)),
		.share = zeroed(network->arcs.count, sizeof(double)),
		.arcs = zeroed(network->nodes.count, sizeof(int)),
	};

	(void)settings;
	graph_each_demand(ecmp.graph, place, &ecmp);
	plan_tidy(plan);
	graph_free(ecmp.graph);
	free(ecmp.farthest_first);
	free(ecmp.distance);
	free(ecmp.arriving);
	free(ecmp.share);
	free(ecmp.arcs);
	return STATUS_DONE;
}

const struct method method_ecmp = { .name = "ecmp", .solve = solve };
