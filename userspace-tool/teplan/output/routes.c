// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <teplane.h>

#include "lib/report.h"
#include "routes.h"
#include "teplan/graph.h"

#define WHOLE_WEIGHT 10000

static int compare_branches(const void *left, const void *right)
{
	const struct branch *a = left, *b = right;
	int order = a->to - b->to			  ?:
			    a->action.arc - b->action.arc ?:
							    a->action.count - b->action.count;

	for (int i = 0; !order && i < a->action.count; i++)
		order = a->action.labels[i] - b->action.labels[i];
	return order;
}

static void weigh(struct branch *branches, int count)
{
	double total = 0;

	for (int i = 0; i < count; i++)
		total += branches[i].bandwidth;
	for (int i = 0; i < count; i++)
		branches[i].weight =
			(int)fmax(round(WHOLE_WEIGHT * branches[i].bandwidth / total), 1);
}

static int finish_node(struct routes *routes, const struct network *network, int node)
{
	struct branch *branches = routes->branches[node].at;

	/* With tunnels, two demands' paths can be one next hop. */
	branches_join(&routes->branches[node], compare_branches);
	for (int i = 0, count; i < routes->branches[node].count; i += count) {
		count = branches_siblings(&routes->branches[node], i);
		if (count > TEPLANE_MAX_HOPS)
			return refused("%s has %d paths to %s, and a route takes at most %d",
				       network->nodes.at[node].name, count,
				       network->nodes.at[branches[i].to].name, TEPLANE_MAX_HOPS);
		weigh(&branches[i], count);
	}
	return STATUS_DONE;
}

static void find_next_arcs(struct routes *routes, const struct network *network)
{
	struct graph *graph = graph_new(network);

	for (int to = 0; to < routes->nodes; to++) {
		graph_towards(graph, to);
		for (int from = 0; from < routes->nodes; from++)
			routes->next_arc[from * routes->nodes + to] = graph_next_arc(graph, from);
	}
	graph_free(graph);
}

int routes_init(struct routes *routes, const struct design *design)
{
	const struct network *network = design->network;
	int nodes = network->nodes.count;

	*routes = (struct routes){
		.branches = zeroed(nodes, sizeof(*routes->branches)),
		.next_arc = zeroed((size_t)nodes * nodes, sizeof(*routes->next_arc)),
		.nodes = nodes,
	};
	find_next_arcs(routes, network);
	for (int i = 0; i < design->plan.lsps.count; i++) {
		const struct lsp *lsp = &design->plan.lsps.at[i];
		const struct demand *demand = &network->demands.at[lsp->demand];

		*list_add(&routes->branches[demand->from]) =
			(struct branch){ .to = demand->to,
					 .action = design->tables.ingress[i],
					 .bandwidth = lsp->bandwidth };
	}
	for (int i = 0; i < nodes; i++)
		if (finish_node(routes, network, i))
			return STATUS_REFUSED;
	return STATUS_DONE;
}

void routes_free(struct routes *routes)
{
	for (int i = 0; i < routes->nodes; i++)
		free(routes->branches[i].at);
	free(routes->branches);
	free(routes->next_arc);
}
