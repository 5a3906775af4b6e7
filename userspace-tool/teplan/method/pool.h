/* SPDX-License-Identifier: GPL-2.0 */
/* The paths that are on offer to each demand, and the linear program that splits it among them. */
#ifndef TE_POOL_H
#define TE_POOL_H

#include "teplan/plan.h"

struct offer {
	struct path path;
	double bandwidth;
	int idle; /* solutions in a row that have not used it */
	int column;
	double unit; /* the bandwidth that 1 in its column stands for */
};

/* The first is the one that carries most. */
typedef LIST(struct offer) offers_t;

struct pool {
	const struct network *network;
	offers_t *offers;   /* for each demand */
	double *load;	    /* of each arc */
	double utilisation; /* of the busiest arc */
	double length;	    /* the sum of bandwidth times metric */
	double excess;	    /* after pool_least_excess() */
	double *price;	    /* what a bit/s more on each arc would add to the last objective */
};

/* Starts with the paths of @plan. */
void pool_init(struct pool *pool, const struct network *network, const struct plan *plan);
void pool_free(struct pool *pool);

bool pool_has(const struct pool *pool, int demand, struct path path);
void pool_add(struct pool *pool, int demand, struct path path);
/* Drops the paths that have long been idle. */
void pool_prune(struct pool *pool);

/* The first minimises the sum of the arcs' utilisations above @level, and the second the length
 * with none above it. They return false, and change nothing, if time ran out or the solver failed.
 */
bool pool_least_excess(struct pool *pool, double level);
bool pool_least_length(struct pool *pool, double level);

/* Adds the paths in use to @plan. */
void pool_to_plan(const struct pool *pool, struct plan *plan);

#endif
