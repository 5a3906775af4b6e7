// SPDX-License-Identifier: GPL-2.0
/* Runs igraph's layouts, from a first guess that is good enough to need few rounds. */
#include <stdlib.h>

#include "lib/list.h"
#include "map_forces.h"

/* Kamada and Kawai's layout is the better one, but keeps a table of all pairs. */
#define MAX_KAMADA_KAWAI 1000
/* It can come to rest with a triangle or a star folded flat, which spoils a small map. */
#define MAX_TO_UNFOLD 30
/* Pairs of nodes to visit, in all parts together. A limit in seconds would not be repeatable. */
#define BUDGET 3e8

struct forces {
	igraph_t graph;
	int count;
	bool *pinned;
	double complex *at;
	int rounds;
};

static double *hops_from(const struct forces *forces, int node)
{
	double *hops = zeroed(forces->count, sizeof(*hops));
	igraph_matrix_t row;

	igraph_matrix_init(&row, 0, 0);
	igraph_distances(&forces->graph, &row, igraph_vss_1(node), igraph_vss_all(), IGRAPH_ALL);
	igraph_matrix_copy_to(&row, hops);
	igraph_matrix_destroy(&row);
	return hops;
}

static int farthest(const double *hops, int count)
{
	int found = 0;

	for (int i = 1; i < count; i++)
		if (hops[i] > hops[found])
			found = i;
	return found;
}

/* Four nodes that are far apart become west, east, north and south, and push the others away. */
static void guess_from_corners(struct forces *forces)
{
	const double complex pushes[] = { 0.5, -0.5, 0.5 * I, -0.5 * I };
	double *remoteness = hops_from(forces, 0);

	for (int corner = 0; corner < 4; corner++) {
		double *hops = hops_from(forces, farthest(remoteness, forces->count));

		for (int i = 0; i < forces->count; i++) {
			forces->at[i] += hops[i] * pushes[corner];
			remoteness[i] = (corner ? remoteness[i] : 0) + sqrt(hops[i]);
		}
		free(hops);
	}
	free(remoteness);
}

/* Each loose node drifts to the middle of its neighbours. */
static void guess_from_pins(struct forces *forces)
{
	igraph_adjlist_t neighbours;

	igraph_adjlist_init(&forces->graph, &neighbours, IGRAPH_ALL, IGRAPH_NO_LOOPS,
			    IGRAPH_NO_MULTIPLE);
	for (int round = 0; round < 200; round++) {
		for (int i = 0; i < forces->count; i++) {
			const igraph_vector_int_t *others = igraph_adjlist_get(&neighbours, i);
			int degree = (int)igraph_vector_int_size(others);

			if (forces->pinned[i])
				continue;
			forces->at[i] = 0;
			for (int j = 0; j < degree; j++)
				forces->at[i] += forces->at[VECTOR(*others)[j]] / degree;
		}
	}
	igraph_adjlist_destroy(&neighbours);
}

/* Pins a node by giving it the same bound from below and from above. */
static void run_fruchterman_reingold(const struct forces *forces, igraph_matrix_t *points,
				     igraph_layout_grid_t grid)
{
	igraph_vector_t bounds[4];

	for (int side = 0; side < 4; side++) {
		double none = side % 2 ? INFINITY : -INFINITY;

		igraph_vector_init(&bounds[side], forces->count);
		for (int i = 0; i < forces->count; i++)
			VECTOR(bounds[side])
		[i] = forces->pinned[i] ? MATRIX(*points, i, side / 2) : none;
	}
	igraph_layout_fruchterman_reingold(&forces->graph, points, true, forces->rounds, 0.5, grid,
					   NULL, &bounds[0], &bounds[1], &bounds[2], &bounds[3]);
	for (int side = 0; side < 4; side++)
		igraph_vector_destroy(&bounds[side]);
}

static void settle(struct forces *forces, bool has_pins)
{
	bool by_distance = !has_pins && forces->count <= MAX_KAMADA_KAWAI;
	igraph_matrix_t points;

	igraph_matrix_init(&points, forces->count, 2);
	for (int i = 0; i < forces->count; i++) {
		/* Nodes at one point would not know which way to part. */
		double complex at =
			forces->at[i] + point_scatter(i) * (forces->pinned[i] ? 1e-4 : 0.2);

		MATRIX(points, i, 0) = creal(at);
		MATRIX(points, i, 1) = cimag(at);
	}
	if (by_distance)
		igraph_layout_kamada_kawai(&forces->graph, &points, true,
					   forces->rounds / 8L * forces->count, 0, forces->count,
					   NULL, NULL, NULL, NULL, NULL);
	if (!by_distance || forces->count <= MAX_TO_UNFOLD)
		run_fruchterman_reingold(forces, &points,
					 by_distance ? IGRAPH_LAYOUT_NOGRID : IGRAPH_LAYOUT_GRID);
	for (int i = 0; i < forces->count; i++)
		if (!forces->pinned[i])
			forces->at[i] = MATRIX(points, i, 0) + MATRIX(points, i, 1) * I;
	igraph_matrix_destroy(&points);
}

/* Lays the long axis level. The squares of points along an axis all point the same way. */
static void level(struct forces *forces)
{
	double complex centre = 0, squares = 0;

	for (int i = 0; i < forces->count; i++)
		centre += forces->at[i] / forces->count;
	for (int i = 0; i < forces->count; i++)
		squares += (forces->at[i] - centre) * (forces->at[i] - centre);
	for (int i = 0; i < forces->count; i++)
		forces->at[i] *= cexp(-carg(squares) / 2 * I);
}

static void arrange(struct forces *forces, int pins)
{
	if (pins) {
		guess_from_pins(forces);
		settle(forces, true);
		return;
	}
	guess_from_corners(forces);
	settle(forces, false);
	level(forces);
}

void forces_arrange(const igraph_t *whole, const int *nodes, int count, const bool *pinned,
		    double complex *at)
{
	struct forces forces = {
		.count = count,
		.pinned = zeroed(count, sizeof(*pinned)),
		.at = zeroed(count, sizeof(*at)),
		.rounds = (int)fmin(BUDGET / count / (double)igraph_vcount(whole), 400),
	};
	igraph_vector_int_t members;
	int pins = 0;

	igraph_vector_int_init(&members, count);
	for (int i = 0; i < count; i++) {
		VECTOR(members)[i] = nodes[i];
		forces.pinned[i] = pinned[nodes[i]];
		forces.at[i] = at[nodes[i]];
		pins += forces.pinned[i];
	}
	igraph_induced_subgraph(whole, &forces.graph, igraph_vss_vector(&members),
				IGRAPH_SUBGRAPH_CREATE_FROM_SCRATCH);
	if (pins < count)
		arrange(&forces, pins);
	for (int i = 0; i < count; i++)
		at[nodes[i]] = forces.at[i];
	igraph_destroy(&forces.graph);
	igraph_vector_int_destroy(&members);
	free(forces.at);
	free(forces.pinned);
}
