/* SPDX-License-Identifier: GPL-2.0 */
/* What a method decides: the paths of each demand. */
#ifndef TEPLAN_PLAN_H
#define TEPLAN_PLAN_H

#include "network.h"
#include "search.h"

#define PLAN_MAX_HOPS 200000000 /* of all its paths together */

struct path {
	int *arcs;
	int hops;
};

struct lsp {
	int demand;
	double bandwidth;
	struct path path;
};

struct plan {
	LIST(struct lsp) lsps; /* in the order of their demands, each one's largest first */
	long hops;
	struct score score; /* at the method's objective, if it has one */
};

/* What a plan comes to. Utilisations are fractions of 1. */
struct outcome {
	const char *method;
	double *load; /* of each arc, in bit/s */
	int *paths;   /* on each arc */
	int busiest;  /* an arc, or -1 if there is none */
	double max_utilisation, mean_utilisation;
	int overloaded;	      /* arcs */
	int lsps, most_paths; /* in all, and on one arc */
	double mean_hops;     /* of a bit */
	double carried, left_over;
};

struct path path_copy(struct path path);
bool path_equal(struct path a, struct path b);
/* The sum, and the least, of the entries of @per_arc for the path's arcs. */
double path_sum(struct path path, const double *per_arc);
double path_least(struct path path, const double *per_arc);
double path_metric(const struct network *network, struct path path);
/* Adds @amount to the entry of @per_arc for each of the path's arcs. */
void path_add(struct path path, double amount, double *per_arc);

/* Copies @path. */
void plan_add(struct plan *plan, int demand, double bandwidth, struct path path);
/* Drops the empty paths, and puts the others in order. */
void plan_tidy(struct plan *plan);
/* The same, after taking a solver's noise out of how each demand is split. */
void plan_round(const struct network *network, struct plan *plan);
/* How many paths, from @first on, have its demand. */
int plan_siblings(const struct plan *plan, const struct lsp *first);
/* What each demand lacks. The caller frees it. */
double *plan_left_over(const struct network *network, const struct plan *plan);
void plan_free(struct plan *plan);

struct outcome plan_outcome(const struct network *network, const struct plan *plan,
			    const char *method);
void outcome_free(struct outcome *outcome);

#endif
