/* SPDX-License-Identifier: GPL-2.0 */
/* Shortest paths over a network's arcs, by igraph. */
#ifndef TE_GRAPH_H
#define TE_GRAPH_H

#include "plan.h"

struct graph;

struct graph *graph_new(const struct network *network);
void graph_free(struct graph *graph);

/* Each arc's length, for the caller to change. It starts as the metric. INFINITY bars an arc. */
double *graph_lengths(struct graph *graph);

/* Finds every node's way to @to, which the next two then tell. */
void graph_towards(struct graph *graph, int to);
/* -1 at the destination, and where there is no way. */
int graph_next_arc(const struct graph *graph, int node);

/* These return a path of no hops if there is none. The arcs are good until the next call. */
struct path graph_path_from(struct graph *graph, int from);
struct path graph_shortest(struct graph *graph, int from, int to);

/* Stores up to @most loop-free paths, the shortest first, which the caller frees. */
int graph_several(struct graph *graph, int from, int to, int most, struct path *paths);

/* Calls @visit for each demand that needs a path, once the ways to its destination are found. */
void graph_each_demand(struct graph *graph, void (*visit)(void *context, int demand),
		       void *context);

#endif
