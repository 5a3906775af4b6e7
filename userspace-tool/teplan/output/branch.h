/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which a router's own traffic leaves it, by destination. */
#ifndef TE_OUTPUT_BRANCH_H
#define TE_OUTPUT_BRANCH_H

#include "teplan/design.h"

/* One way to a destination, with what all the demands between its ends put on it. */
struct branch {
	int to; /* a node */
	union {
		struct action action; /* in a route */
		struct path path;     /* in a signalled LSP */
	};
	double bandwidth;
	int weight; /* in a route */
};

typedef LIST(struct branch) branches_t;

/* Sorts them by @compare, which must go by destination first, and joins the equal ones. */
void branches_join(branches_t *branches, int (*compare)(const void *left, const void *right));

/* How many, from the one at @first on, have its destination. */
int branches_siblings(const branches_t *branches, int first);

#endif
