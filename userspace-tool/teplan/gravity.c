// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "graph.h"
#include "gravity.h"
#include "method/method.h"

struct body {
	int node;
	double mass;
};

static int heaviest_first(const void *left, const void *right)
{
	const struct body *a = left, *b = right;

	return (a->mass < b->mass) - (a->mass > b->mass) ?: a->node - b->node;
}

static void add_pairs(struct network *network, const struct body *bodies, int count)
{
	struct graph *graph = graph_new(network);

	for (const struct body *to = bodies; to < bodies + count; to++) {
		graph_towards(graph, to->node);
		for (const struct body *from = bodies; from < bodies + count; from++)
			if (graph_next_arc(graph, from->node) >= 0)
				*list_add(&network->demands) =
					(struct demand){ from->node, to->node,
							 from->mass * to->mass, 0 };
	}
	graph_free(graph);
}

static void scale(struct network *network)
{
	struct plan plan = { 0 };
	struct outcome outcome;

	method_spf.solve(network, NULL, &plan);
	outcome = plan_outcome(network, &plan, method_spf.name);
	list_for_each(demand, &network->demands)
		demand->bandwidth *= GRAVITY_UTILISATION / outcome.max_utilisation;
	outcome_free(&outcome);
	plan_free(&plan);
}

void gravity_add_demands(struct network *network)
{
	int count = network->nodes.count;
	struct body *bodies = zeroed(count, sizeof(*bodies));

	for (int i = 0; i < count; i++)
		bodies[i].node = i;
	list_for_each(arc, &network->arcs) {
		bodies[arc->from].mass += arc->rate;
		bodies[arc->to].mass += arc->rate;
	}
	qsort(bodies, count, sizeof(*bodies), heaviest_first);
	add_pairs(network, bodies, count < GRAVITY_MAX_NODES ? count : GRAVITY_MAX_NODES);
	scale(network);
	free(bodies);
}
