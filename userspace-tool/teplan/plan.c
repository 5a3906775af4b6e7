// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/report.h"
#include "plan.h"

/* Differences under this share of the whole come of rounding. */
#define ROUNDING 1e-9

struct path path_copy(struct path path)
{
	int *arcs = zeroed(path.hops, sizeof(*arcs));

	return (struct path){ memcpy(arcs, path.arcs, path.hops * sizeof(*arcs)), path.hops };
}

bool path_equal(struct path a, struct path b)
{
	return a.hops == b.hops && !memcmp(a.arcs, b.arcs, a.hops * sizeof(*a.arcs));
}

double path_sum(struct path path, const double *per_arc)
{
	double sum = 0;

	for (int i = 0; i < path.hops; i++)
		sum += per_arc[path.arcs[i]];
	return sum;
}

double path_least(struct path path, const double *per_arc)
{
	double least = INFINITY;

	for (int i = 0; i < path.hops; i++)
		least = fmin(least, per_arc[path.arcs[i]]);
	return least;
}

double path_metric(const struct network *network, struct path path)
{
	double sum = 0;

	for (int i = 0; i < path.hops; i++)
		sum += network->arcs.at[path.arcs[i]].metric;
	return sum;
}

void path_add(struct path path, double amount, double *per_arc)
{
	for (int i = 0; i < path.hops; i++)
		per_arc[path.arcs[i]] += amount;
}

void plan_add(struct plan *plan, int demand, double bandwidth, struct path path)
{
	plan->hops += path.hops;
	if (plan->hops > PLAN_MAX_HOPS)
		exit(refused("the paths have more than %d hops in all; plan for fewer demands",
			     PLAN_MAX_HOPS));
	*list_add(&plan->lsps) = (struct lsp){ demand, bandwidth, path_copy(path) };
}

static int compare_lsps(const void *left, const void *right)
{
	const struct lsp *a = left, *b = right;

	if (a->demand != b->demand)
		return a->demand - b->demand;
	if (a->bandwidth != b->bandwidth)
		return a->bandwidth > b->bandwidth ? -1 : 1;
	for (int i = 0; i < a->path.hops && i < b->path.hops; i++)
		if (a->path.arcs[i] != b->path.arcs[i])
			return a->path.arcs[i] - b->path.arcs[i];
	return 0;
}

void plan_tidy(struct plan *plan)
{
	int kept = 0;

	list_for_each(lsp, &plan->lsps) {
		if (lsp->bandwidth > 0)
			plan->lsps.at[kept++] = *lsp;
		else
			free(lsp->path.arcs);
	}
	plan->lsps.count = kept;
	if (kept)
		qsort(plan->lsps.at, kept, sizeof(struct lsp), compare_lsps);
}

static double narrowest(const struct network *network, struct path path)
{
	double rate = INFINITY;

	for (int i = 0; i < path.hops; i++)
		rate = fmin(rate, network->arcs.at[path.arcs[i]].rate);
	return rate;
}

void plan_round(const struct network *network, struct plan *plan)
{
	struct lsp *largest = NULL;

	plan_tidy(plan);
	list_for_each(lsp, &plan->lsps) {
		double whole = network->demands.at[lsp->demand].bandwidth;
		double unit = pow(10, floor(log10(fmin(whole, narrowest(network, lsp->path)))) - 7);

		if (!largest || largest->demand != lsp->demand) {
			largest = lsp;
			largest->bandwidth = whole;
		} else {
			lsp->bandwidth = round(lsp->bandwidth / unit) * unit;
			largest->bandwidth -= lsp->bandwidth;
		}
	}
	plan_tidy(plan);
}

int plan_siblings(const struct plan *plan, const struct lsp *first)
{
	const struct lsp *end = first;

	while (end < plan->lsps.at + plan->lsps.count && end->demand == first->demand)
		end++;
	return (int)(end - first);
}

double *plan_left_over(const struct network *network, const struct plan *plan)
{
	double *left = zeroed(network->demands.count, sizeof(*left));

	list_for_each(lsp, &plan->lsps)
		left[lsp->demand] -= lsp->bandwidth;
	for (int i = 0; i < network->demands.count; i++) {
		const struct demand *demand = &network->demands.at[i];

		left[i] += demand->bandwidth;
		if (!demand_needs_path(demand) || left[i] < demand->bandwidth * ROUNDING)
			left[i] = 0;
	}
	return left;
}

void plan_free(struct plan *plan)
{
	list_for_each(lsp, &plan->lsps)
		free(lsp->path.arcs);
	free(plan->lsps.at);
	*plan = (struct plan){ 0 };
}

struct outcome plan_outcome(const struct network *network, const struct plan *plan,
			    const char *method)
{
	double *left = plan_left_over(network, plan);
	struct outcome outcome = {
		.method = method,
		.load = zeroed(network->arcs.count, sizeof(double)),
		.paths = zeroed(network->arcs.count, sizeof(int)),
		.busiest = -1,
		.lsps = plan->lsps.count,
	};

	list_for_each(lsp, &plan->lsps) {
		path_add(lsp->path, lsp->bandwidth, outcome.load);
		for (int i = 0; i < lsp->path.hops; i++)
			outcome.paths[lsp->path.arcs[i]]++;
		outcome.carried += lsp->bandwidth;
		outcome.mean_hops += lsp->bandwidth * lsp->path.hops;
	}
	if (outcome.carried > 0)
		outcome.mean_hops /= outcome.carried;
	for (int i = 0; i < network->arcs.count; i++) {
		double utilisation = outcome.load[i] / network->arcs.at[i].rate;

		if (outcome.busiest < 0 || utilisation > outcome.max_utilisation) {
			outcome.busiest = i;
			outcome.max_utilisation = utilisation;
		}
		if (outcome.paths[i] > outcome.most_paths)
			outcome.most_paths = outcome.paths[i];
		outcome.mean_utilisation += utilisation / network->arcs.count;
		outcome.overloaded += utilisation > 1 + 1e-6;
	}
	for (int i = 0; i < network->demands.count; i++)
		outcome.left_over += left[i];
	free(left);
	return outcome;
}

void outcome_free(struct outcome *outcome)
{
	free(outcome->load);
	free(outcome->paths);
}
