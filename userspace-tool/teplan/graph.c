// SPDX-License-Identifier: GPL-2.0
#include <igraph.h>
#include <math.h>
#include <stdlib.h>

#include "graph.h"
#include "lib/report.h"

struct graph {
	const struct network *network;
	igraph_t arcs;
	igraph_vector_t lengths;
	igraph_vector_int_t next;
	int to;
	int *scratch;
	LIST(int) * demands_to;
};

/* Only memory can fail, as the input has been checked. */
static void give_up(const char *reason, const char *file, int line, igraph_error_t error)
{
	(void)file;
	(void)line;
	exit(refused("igraph: %s: %s", reason, igraph_strerror(error)));
}

struct graph *graph_new(const struct network *network)
{
	struct graph *graph = zeroed(1, sizeof(*graph));
	igraph_vector_int_t ends;

	igraph_set_error_handler(give_up);
	igraph_set_warning_handler(igraph_warning_handler_ignore);
	igraph_vector_int_init(&ends, 0);
	igraph_vector_int_init(&graph->next, 0);
	igraph_vector_init(&graph->lengths, 0);
	list_for_each(arc, &network->arcs) {
		igraph_vector_int_push_back(&ends, arc->from);
		igraph_vector_int_push_back(&ends, arc->to);
		igraph_vector_push_back(&graph->lengths, arc->metric);
	}
	igraph_create(&graph->arcs, &ends, network->nodes.count, IGRAPH_DIRECTED);
	igraph_vector_int_destroy(&ends);

	graph->network = network;
	graph->scratch = zeroed(network->nodes.count, sizeof(int));
	graph->demands_to = zeroed(network->nodes.count, sizeof(*graph->demands_to));
	for (int i = 0; i < network->demands.count; i++)
		if (demand_needs_path(&network->demands.at[i]))
			*list_add(&graph->demands_to[network->demands.at[i].to]) = i;
	return graph;
}

void graph_free(struct graph *graph)
{
	igraph_destroy(&graph->arcs);
	igraph_vector_destroy(&graph->lengths);
	igraph_vector_int_destroy(&graph->next);
	for (int i = 0; i < graph->network->nodes.count; i++)
		free(graph->demands_to[i].at);
	free(graph->demands_to);
	free(graph->scratch);
	free(graph);
}

double *graph_lengths(struct graph *graph)
{
	return VECTOR(graph->lengths);
}

static void search(struct graph *graph, int to, igraph_vs_t from)
{
	graph->to = to;
	igraph_get_shortest_paths_dijkstra(&graph->arcs, NULL, NULL, to, from, &graph->lengths,
					   IGRAPH_IN, NULL, &graph->next);
}

void graph_towards(struct graph *graph, int to)
{
	search(graph, to, igraph_vss_all());
}

int graph_next_arc(const struct graph *graph, int node)
{
	int arc = (int)VECTOR(graph->next)[node];

	/* Older igraphs take an infinite arc where there is no other. */
	return arc < 0 || isinf(VECTOR(graph->lengths)[arc]) ? -1 : arc;
}

struct path graph_path_from(struct graph *graph, int from)
{
	struct path path = { graph->scratch, 0 };

	for (int arc; (arc = graph_next_arc(graph, from)) >= 0;) {
		path.arcs[path.hops++] = arc;
		from = graph->network->arcs.at[arc].to;
	}
	if (from != graph->to)
		path.hops = 0;
	return path;
}

struct path graph_shortest(struct graph *graph, int from, int to)
{
	search(graph, to, igraph_vss_1(from));
	return graph_path_from(graph, from);
}

int graph_several(struct graph *graph, int from, int to, int most, struct path *paths)
{
	igraph_vector_int_list_t found;
	int count;

	igraph_vector_int_list_init(&found, 0);
	igraph_get_k_shortest_paths(&graph->arcs, &graph->lengths, NULL, &found, most, from, to,
				    IGRAPH_OUT);
	count = (int)igraph_vector_int_list_size(&found);
	for (int i = 0; i < count; i++) {
		const igraph_vector_int_t *arcs = igraph_vector_int_list_get_ptr(&found, i);

		paths[i].hops = (int)igraph_vector_int_size(arcs);
		paths[i].arcs = zeroed(paths[i].hops, sizeof(int));
		for (int hop = 0; hop < paths[i].hops; hop++)
			paths[i].arcs[hop] = (int)VECTOR(*arcs)[hop];
	}
	igraph_vector_int_list_destroy(&found);
	return count;
}

void graph_each_demand(struct graph *graph, void (*visit)(void *context, int demand), void *context)
{
	for (int to = 0; to < graph->network->nodes.count; to++) {
		if (graph->demands_to[to].count)
			graph_towards(graph, to);
		list_for_each(demand, &graph->demands_to[to])
			visit(context, *demand);
	}
}
