// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "check.h"
#include "graph.h"
#include "lib/report.h"

#define MAX_NAMED 10

struct reach {
	const struct network *network;
	struct graph *graph;
	bool *stranded;
};

int check_rates(const struct network *network)
{
	int count = 0;

	list_for_each(link, &network->links) {
		if (link->rate > 0 || link->from == link->to || ++count > MAX_NAMED)
			continue;
		report_locate(network->topology_file, link->line);
		report("the link from \"%s\" to \"%s\" has no rate",
		       network->nodes.at[link->from].name, network->nodes.at[link->to].name);
	}
	report_locate(NULL, 0);
	if (!count)
		return STATUS_DONE;
	return bad_usage(
		"%d of the %d links %s no rate; give one in the file, or with --default-rate",
		count, network->links.count, count == 1 ? "has" : "have");
}

static void try_demand(void *context, int index)
{
	struct reach *reach = context;

	reach->stranded[index] =
		graph_next_arc(reach->graph, reach->network->demands.at[index].from) < 0;
}

int check_reach(const struct network *network)
{
	struct reach reach = { network, graph_new(network),
			       zeroed(network->demands.count, sizeof(bool)) };
	int count = 0;

	graph_each_demand(reach.graph, try_demand, &reach);
	list_for_each(demand, &network->demands) {
		if (!reach.stranded[demand - network->demands.at] || ++count > MAX_NAMED)
			continue;
		report_locate(network->demand_file, demand->line);
		report("the demand from \"%s\" to \"%s\" is unreachable: no path joins them",
		       network->nodes.at[demand->from].name, network->nodes.at[demand->to].name);
	}
	report_locate(NULL, 0);
	if (count > MAX_NAMED)
		report("and %d more are unreachable", count - MAX_NAMED);
	graph_free(reach.graph);
	free(reach.stranded);
	return count ? STATUS_USAGE : STATUS_DONE;
}
