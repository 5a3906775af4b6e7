// SPDX-License-Identifier: GPL-2.0
/* The least maximum utilisation, by column generation.
 *
 * The pool's program prices the arcs, and a demand is offered its cheapest path at those prices,
 * until none gains by that. A second pass finds the shortest paths that keep the utilisation.
 * A simplex solution splits no more demands than there are arcs at that utilisation.
 */
#include <math.h>
#include <stdlib.h>

#include "lib/report.h"
#include "method.h"
#include "pool.h"
#include "teplan/graph.h"
#include "unsplit.h"

#define OFFERS_A_ROUND 2000
#define TOLERANCE 1e-7

struct bargain {
	int demand;
	double gain;
	struct path path;
};

struct pricing {
	struct pool pool;
	struct graph *graph;
	LIST(struct bargain) bargains;
	const double *cost; /* of each arc, for telling a gain */
	double total;	    /* of every demand on its shortest path */
};

static void price_demand(void *context, int index)
{
	struct pricing *pricing = context;
	const struct demand *demand = &pricing->pool.network->demands.at[index];
	struct path path = graph_path_from(pricing->graph, demand->from);
	double now = path_sum(pricing->pool.offers[index].at[0].path, pricing->cost);
	double saving = now - path_sum(path, pricing->cost);

	pricing->total += demand->bandwidth * path_sum(path, graph_lengths(pricing->graph));
	if (saving > now * TOLERANCE && !pool_has(&pricing->pool, index, path))
		*list_add(&pricing->bargains) =
			(struct bargain){ index, saving * demand->bandwidth, path_copy(path) };
}

static int compare_bargains(const void *left, const void *right)
{
	const struct bargain *a = left, *b = right;

	if (a->gain != b->gain)
		return a->gain > b->gain ? -1 : 1;
	return a->demand - b->demand;
}

/* Offers the paths that gain most, of the shortest by the graph's lengths. False if none gains. */
static bool make_offers(struct pricing *pricing, const double *cost)
{
	int count;

	pricing->cost = cost;
	pricing->total = 0;
	graph_each_demand(pricing->graph, price_demand, pricing);
	count = pricing->bargains.count;
	if (count)
		qsort(pricing->bargains.at, count, sizeof(struct bargain), compare_bargains);
	for (int i = 0; i < count; i++) {
		struct bargain *bargain = &pricing->bargains.at[i];

		if (i < OFFERS_A_ROUND)
			pool_add(&pricing->pool, bargain->demand, bargain->path);
		free(bargain->path.arcs);
	}
	pricing->bargains.count = 0;
	return count;
}

/* Most arcs have no price, so a trace of the metric is added. Returns the rates' worth. */
static double set_lengths(struct pricing *pricing)
{
	const struct network *network = pricing->pool.network;
	double *lengths = graph_lengths(pricing->graph);
	double priced = 0, metric = 0;

	for (int i = 0; i < network->arcs.count; i++) {
		priced += network->arcs.at[i].rate * pricing->pool.price[i];
		metric += network->arcs.at[i].rate * network->arcs.at[i].metric;
	}
	for (int i = 0; i < network->arcs.count; i++)
		lengths[i] = pricing->pool.price[i] / priced +
			     TOLERANCE * network->arcs.at[i].metric / metric;
	return 1 + TOLERANCE;
}

static void lower_utilisation(struct pricing *pricing, struct score *score)
{
	struct pool *pool = &pricing->pool;

	while (pool_least_utilisation(pool)) {
		double worth = set_lengths(pricing);
		bool more;

		/* Paths go only after a gain, or the search could go round in a circle. */
		if (pool->utilisation < score->best * (1 - TOLERANCE))
			pool_prune(pool);
		score->best = pool->utilisation;
		more = make_offers(pricing, pool->price);
		/* By any lengths, the traffic needs this much of what the arcs are worth. */
		score->bound = fmax(score->bound, pricing->total / worth);
		if (!more || score->bound >= score->best * (1 - 10 * TOLERANCE))
			return;
	}
}

static void shorten_paths(struct pricing *pricing)
{
	struct pool *pool = &pricing->pool;
	double *lengths = graph_lengths(pricing->graph);
	double utilisation = pool->utilisation, before = pool->length;

	while (pool_least_length(pool, utilisation)) {
		if (pool->length < before * (1 - TOLERANCE))
			pool_prune(pool);
		before = pool->length;
		for (int i = 0; i < pool->network->arcs.count; i++)
			lengths[i] = pool->price[i] + pool->network->arcs.at[i].metric;
		if (!make_offers(pricing, lengths))
			return;
	}
}

static int solve(const struct network *network, const struct method_settings *settings,
		 struct plan *plan)
{
	struct pricing pricing = { 0 };
	struct plan start = { 0 };

	method_spf.solve(network, settings, &start);
	pool_init(&pricing.pool, network, &start);
	plan_free(&start);
	plan->score.best = pricing.pool.utilisation;
	if (plan->score.best > 0) {
		pricing.graph = graph_new(network);
		lower_utilisation(&pricing, &plan->score);
		shorten_paths(&pricing);
		graph_free(pricing.graph);
	}
	pool_to_plan(&pricing.pool, plan);
	unsplit(network, plan, pricing.pool.utilisation);
	plan->score.best = pricing.pool.utilisation;
	pool_free(&pricing.pool);
	free(pricing.bargains.at);
	return STATUS_DONE;
}

const struct method method_min_max = { "min-max", "maximum utilisation", solve };
