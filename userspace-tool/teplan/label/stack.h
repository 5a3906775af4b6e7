/* SPDX-License-Identifier: GPL-2.0 */
/* Chooses the tunnels that paths share. */
#ifndef TE_STACK_H
#define TE_STACK_H

#include "chain.h"

#define STACK_MAX_HOPS 5000000 /* of all the paths together */

enum stack_goal { STACK_NONE, STACK_LABELS, STACK_COST };

struct stack_costs {
	double ingress, egress, transit, push, pop;
};

/* Rewrites @chains, which have no tunnels yet, within the time of a search on their score. */
void stack_choose(struct chains *chains, enum stack_goal goal, const struct stack_costs *costs);

#endif
