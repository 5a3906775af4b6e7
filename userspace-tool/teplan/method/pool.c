// SPDX-License-Identifier: GPL-2.0
/* A demand lies on its first path, and a column moves some of it to another. So a demand with one
 * path is not in the program at all, and one with two needs no row. That keeps the program near
 * the size of the network, however many demands there are.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pool.h"
#include "teplan/program.h"

#define MAX_IDLE 2

/* Loads are counted in units of pool->utilisation, so that the solver sees numbers near 1. */
struct master {
	struct pool *pool;
	struct program *program;
	double level;	      /* the utilisation that arcs should be within */
	double length_weight; /* 0 if it is their excess over that which is minimised */
	double *change;	      /* for each arc; all zeros between columns */
};

static void measure(struct pool *pool)
{
	const struct network *network = pool->network;

	memset(pool->load, 0, network->arcs.count * sizeof(*pool->load));
	for (int i = 0; i < network->demands.count; i++)
		list_for_each(offer, &pool->offers[i])
			path_add(offer->path, offer->bandwidth, pool->load);
	pool->utilisation = pool->length = 0;
	for (int i = 0; i < network->arcs.count; i++) {
		pool->utilisation =
			fmax(pool->utilisation, pool->load[i] / network->arcs.at[i].rate);
		pool->length += pool->load[i] * network->arcs.at[i].metric;
	}
}

void pool_init(struct pool *pool, const struct network *network, const struct plan *plan)
{
	*pool = (struct pool){
		.network = network,
		.offers = zeroed(network->demands.count, sizeof(*pool->offers)),
		.load = zeroed(network->arcs.count, sizeof(*pool->load)),
		.price = zeroed(network->arcs.count, sizeof(*pool->price)),
	};
	list_for_each(lsp, &plan->lsps)
		*list_add(&pool->offers[lsp->demand]) =
			(struct offer){ .path = path_copy(lsp->path), .bandwidth = lsp->bandwidth };
	measure(pool);
}

void pool_free(struct pool *pool)
{
	for (int i = 0; i < pool->network->demands.count; i++) {
		list_for_each(offer, &pool->offers[i])
			free(offer->path.arcs);
		free(pool->offers[i].at);
	}
	free(pool->offers);
	free(pool->load);
	free(pool->price);
}

bool pool_has(const struct pool *pool, int demand, struct path path)
{
	list_for_each(offer, &pool->offers[demand])
		if (path_equal(offer->path, path))
			return true;
	return false;
}

void pool_add(struct pool *pool, int demand, struct path path)
{
	list_add(&pool->offers[demand])->path = path_copy(path);
}

void pool_prune(struct pool *pool)
{
	for (int i = 0; i < pool->network->demands.count; i++) {
		offers_t *offers = &pool->offers[i];
		int kept = 0;

		list_for_each(offer, offers) {
			if (offer->idle > MAX_IDLE)
				free(offer->path.arcs);
			else
				offers->at[kept++] = *offer;
		}
		offers->count = kept;
	}
}

void pool_to_plan(const struct pool *pool, struct plan *plan)
{
	for (int i = 0; i < pool->network->demands.count; i++)
		list_for_each(offer, &pool->offers[i])
			if (offer->bandwidth > 0)
				plan_add(plan, i, offer->bandwidth, offer->path);
	plan_round(pool->network, plan);
}

static double capacity(const struct master *master, int arc)
{
	return master->pool->network->arcs.at[arc].rate * master->pool->utilisation;
}

/* Arc n is row n + 1. Its excess cannot make it busier than the busiest is now. */
static void add_arcs(struct master *master)
{
	const struct network *network = master->pool->network;
	double *load = zeroed(network->arcs.count, sizeof(*load));
	double level = master->level / master->pool->utilisation;

	for (int i = 0; i < network->demands.count; i++)
		if (master->pool->offers[i].count)
			path_add(master->pool->offers[i].at[0].path,
				 network->demands.at[i].bandwidth, load);
	for (int i = 0; i < network->arcs.count; i++) {
		int row = program_row(master->program, -INFINITY,
				      level - load[i] / capacity(master, i));

		if (level < 1)
			program_set(master->program, row,
				    program_column(master->program, 0, 1 - level, 1), -1);
	}
	free(load);
}

static double narrowest_changed(const struct master *master, struct path path)
{
	double least = INFINITY;

	for (int i = 0; i < path.hops; i++)
		if (master->change[path.arcs[i]] != 0)
			least = fmin(least, capacity(master, path.arcs[i]));
	return least;
}

static void set_changes(struct master *master, const struct offer *offer, struct path path)
{
	for (int i = 0; i < path.hops; i++) {
		int arc = path.arcs[i];

		if (master->change[arc] != 0)
			program_set(master->program, arc + 1, offer->column,
				    master->change[arc] * offer->unit / capacity(master, arc));
		master->change[arc] = 0;
	}
}

static void add_move(struct master *master, struct path first, struct offer *offer, double most)
{
	const struct network *network = master->pool->network;
	double longer = path_metric(network, offer->path) - path_metric(network, first);

	path_add(first, -1, master->change);
	path_add(offer->path, 1, master->change);
	offer->unit =
		fmin(narrowest_changed(master, first), narrowest_changed(master, offer->path));
	offer->column = program_column(master->program, 0, most / offer->unit,
				       master->length_weight * longer * offer->unit);
	set_changes(master, offer, first);
	set_changes(master, offer, offer->path);
}

static void add_demand(struct master *master, offers_t *offers, double bandwidth)
{
	double unit = 0;
	int row;

	for (int i = 1; i < offers->count; i++) {
		add_move(master, offers->at[0].path, &offers->at[i], bandwidth);
		unit = fmax(unit, offers->at[i].unit);
	}
	if (offers->count <= 2)
		return;
	row = program_row(master->program, -INFINITY, bandwidth / unit);
	for (int i = 1; i < offers->count; i++)
		program_set(master->program, row, offers->at[i].column, offers->at[i].unit / unit);
}

static void read_demand(const struct master *master, offers_t *offers, double bandwidth)
{
	struct offer *largest = offers->at, first;
	double left = bandwidth;

	for (int i = offers->count; i--;) {
		struct offer *offer = &offers->at[i];
		double part =
			i ? program_value(master->program, offer->column) * offer->unit : left;

		offer->bandwidth = fmin(part, left) > bandwidth * 1e-10 ? fmin(part, left) : 0;
		offer->idle = offer->bandwidth > 0 ? 0 : offer->idle + 1;
		left -= offer->bandwidth;
	}
	list_for_each(offer, offers)
		if (offer->bandwidth > largest->bandwidth)
			largest = offer;
	first = offers->at[0];
	offers->at[0] = *largest;
	*largest = first;
}

static bool solve(struct master *master)
{
	struct pool *pool = master->pool;
	const struct network *network = pool->network;
	bool solved;

	master->program = program_new();
	master->change = zeroed(network->arcs.count, sizeof(*master->change));
	add_arcs(master);
	for (int i = 0; i < network->demands.count; i++)
		add_demand(master, &pool->offers[i], network->demands.at[i].bandwidth);

	solved = program_relax(master->program) == SOLVED;
	if (solved) {
		for (int i = 0; i < network->demands.count; i++)
			if (pool->offers[i].count > 1)
				read_demand(master, &pool->offers[i],
					    network->demands.at[i].bandwidth);
		for (int i = 0; i < network->arcs.count; i++)
			pool->price[i] = fmax(-program_dual(master->program, i + 1), 0) /
					 capacity(master, i) / (master->length_weight ?: 1);
		pool->excess = program_objective(master->program) * pool->utilisation;
		measure(pool);
	}
	program_free(master->program);
	free(master->change);
	return solved;
}

bool pool_least_excess(struct pool *pool, double level)
{
	return solve(&(struct master){ .pool = pool, .level = level });
}

bool pool_least_length(struct pool *pool, double level)
{
	return solve(&(struct master){
		.pool = pool,
		.level = fmax(level, pool->utilisation),
		.length_weight = pool->network->arcs.count / pool->length,
	});
}
