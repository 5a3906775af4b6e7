// SPDX-License-Identifier: GPL-2.0
/* Each demand takes one shortest path, as routers with one next hop for a destination would. */
#include "lib/report.h"
#include "method.h"
#include "teplan/graph.h"

struct spf {
	const struct network *network;
	struct graph *graph;
	struct plan *plan;
};

static void place(void *context, int index)
{
	struct spf *spf = context;
	const struct demand *demand = &spf->network->demands.at[index];

	plan_add(spf->plan, index, demand->bandwidth, graph_path_from(spf->graph, demand->from));
}

static int solve(const struct network *network, const struct method_settings *settings,
		 struct plan *plan)
{
	struct spf spf = { network, graph_new(network), plan };

	(void)settings;
	graph_each_demand(spf.graph, place, &spf);
	graph_free(spf.graph);
	plan_tidy(plan);
	return STATUS_DONE;
}

const struct method method_spf = { .name = "spf", .solve = solve };
