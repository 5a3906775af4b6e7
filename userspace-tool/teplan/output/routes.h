/* SPDX-License-Identifier: GPL-2.0 */
/* What each router does with its own host's traffic, and with packets on no path. */
#ifndef TE_ROUTES_H
#define TE_ROUTES_H

#include "branch.h"

struct routes {
	/* For each node, by destination. Demands between the same two nodes are joined. */
	branches_t *branches;
	int *next_arc; /* on a shortest path, at [from * nodes + to], or -1 */
	int nodes;
};

/* Returns an enum status. Free them either way. */
int routes_init(struct routes *routes, const struct design *design);
void routes_free(struct routes *routes);

#endif
