/* SPDX-License-Identifier: GPL-2.0 */
/* A path or a tunnel, as the routers along it see it.
 *
 * A step is what one router does: it sends on an arc, or it delivers. An arc's step is its number,
 * and the nodes' deliveries are numbered after those. Each step of a chain takes an entry in its
 * router, and so a label, but a run of steps may be left to a tunnel that many chains share.
 */
#ifndef TE_CHAIN_H
#define TE_CHAIN_H

#include "teplan/plan.h"

/* Leaves room for a backup's label, of the four that a packet can have. */
#define CHAIN_MAX_DEPTH 3

struct piece {
	bool is_tunnel;
	int index; /* of a step, or of a chain */
};

typedef LIST(struct piece) chain_t;

struct chains {
	LIST(chain_t) all; /* one for each of the plan's paths, and then the tunnels */
	int paths;
	struct score score;
};

static inline int step_to_deliver(const struct network *network, int node)
{
	return network->arcs.count + node;
}

/* -1 for a delivery. */
static inline int step_arc(const struct network *network, int step)
{
	return step < network->arcs.count ? step : -1;
}

static inline int step_node(const struct network *network, int step)
{
	return step < network->arcs.count ? network->arcs.at[step].from :
					    step - network->arcs.count;
}

/* With no tunnels. A path's first step is a route's, and needs no label. */
void chains_init(struct chains *chains, const struct network *network, const struct plan *plan);
void chains_free(struct chains *chains);

#endif
