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

#define OFFERS_A_ROUND 1000
#define MAX_LEAP 0.8 /* aiming far too low would send traffic on needless detours */
#define TOLERANCE 1e-7
#define TRACE 1e-11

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

static double crowding(const struct pool *pool, int arc)
{
	double rate = pool->network->arcs.at[arc].rate;

	return pow(pool->load[arc] / rate / pool->utilisation, 8) / rate;
}

/* Most arcs have no price, so a trace of crowding and of the metric is added. Without the first,
 * traffic would leave the busiest arc for the second busiest, a little in each round. Returns what
 * the arcs' rates are worth at these lengths.
 */
static double set_lengths(struct pricing *pricing)
{
	const struct pool *pool = &pricing->pool;
	const struct arc *arcs = pool->network->arcs.at;
	double *lengths = graph_lengths(pricing->graph);
	double priced = 0, crowded = 0, metric = 0, worth = 0;

	for (int i = 0; i < pool->network->arcs.count; i++) {
		priced += arcs[i].rate * pool->price[i];
		crowded += arcs[i].rate * crowding(pool, i);
		metric += arcs[i].rate * arcs[i].metric;
	}
	for (int i = 0; i < pool->network->arcs.count; i++) {
		lengths[i] = pool->price[i] / priced +
			     TRACE * (crowding(pool, i) / crowded + arcs[i].metric / metric);
		worth += arcs[i].rate * lengths[i];
	}
	return worth;
}

static double aim(const struct score *score)
{
	return fmax(score->bound, score->best * MAX_LEAP);
}

/* Aiming at the bound, every arc above it gets a price, and not only the busiest. Once no path
 * helps, what excess is left shows in a higher bound.
 */
static void lower_utilisation(struct pricing *pricing, struct score *score)
{
	struct pool *pool = &pricing->pool;
	double before = INFINITY;

	while (score->bound < score->best * (1 - 10 * TOLERANCE)) {
		double level = aim(score), worth;
		bool more;

		if (!pool_least_excess(pool, level))
			return;
		score->best = pool->utilisation;
		if (score->best <= level * (1 + 5 * TOLERANCE))
			continue;
		/* Paths go only after a gain, or the search could go round in a circle. */
		if (pool->excess < before * (1 - TOLERANCE))
			pool_prune(pool);
		before = pool->excess;
		worth = set_lengths(pricing);
		more = make_offers(pricing, pool->price);
		/* By any lengths, the traffic needs this much of what the arcs are worth. */
		score->bound = fmax(score->bound, pricing->total / worth);
		if (!more && aim(score) == level)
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
