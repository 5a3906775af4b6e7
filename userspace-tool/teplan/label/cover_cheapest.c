// SPDX-License-Identifier: GPL-2.0
/* The cheapest cover of a run is a shortest way through its states, which its moves list in order.
 */
#include <math.h>
#include <stdlib.h>

#include "cover.h"

/* Of two covers that cost the same, the one with fewer and shallower tunnels wins. */
#define RELUCTANCE 1e-6

struct walk {
	const struct cover *cover;
	const double *prices;
	moves_t moves;
	double *cost; /* of reaching each state, */
	int *last;    /* and the move that does */
};

static struct walk walk_new(const struct cover *cover, const double *prices)
{
	int states = cover_state(cover->longest + 1, 0);

	return (struct walk){
		.cover = cover,
		.prices = prices,
		.cost = zeroed(states, sizeof(double)),
		.last = zeroed(states, sizeof(int)),
	};
}

static void walk_free(struct walk *walk)
{
	free(walk->moves.at);
	free(walk->cost);
	free(walk->last);
}

static double cheapest(struct walk *walk, const struct run *run)
{
	for (int i = 0; i < cover_start(run); i++)
		walk->cost[i] = INFINITY;
	walk->cost[cover_start(run)] = 0;
	cover_moves(walk->cover, run, &walk->moves);
	list_for_each(move, &walk->moves) {
		double cost = walk->cost[move->from] + move->cost;

		if (move->tunnel >= 0)
			cost += walk->prices[move->tunnel] +
				RELUCTANCE * walk->cover->runs.at[move->tunnel].depth;
		if (cost < walk->cost[move->to]) {
			walk->cost[move->to] = cost;
			walk->last[move->to] = (int)(move - walk->moves.at);
		}
	}
	return walk->cost[COVER_GOAL];
}

/* Returns their cost, and marks the tunnels that they use. */
static double take_moves(struct walk *walk, const struct run *run, moves_t *moves, bool *used)
{
	double cost = 0;

	cheapest(walk, run);
	for (int state = COVER_GOAL; state != cover_start(run);) {
		const struct move *move = &walk->moves.at[walk->last[state]];

		*list_add(moves) = *move;
		cost += move->cost;
		if (move->tunnel >= 0)
			used[move->tunnel] = true;
		state = move->from;
	}
	return cost;
}

struct solution cover_at_prices(const struct cover *cover, const double *prices)
{
	struct solution solution = { zeroed(cover->runs.count, sizeof(moves_t)),
				     cover->rules.fixed };
	bool *used = zeroed(cover->runs.count, sizeof(*used));
	struct walk walk = walk_new(cover, prices);

	for (int i = cover->runs.count; i--;) {
		if (i >= cover->tunnels || used[i])
			solution.cost +=
				take_moves(&walk, &cover->runs.at[i], &solution.moves[i], used);
		solution.cost += used[i] * cover->rules.tunnel;
	}
	walk_free(&walk);
	free(used);
	return solution;
}

void cover_share_costs(const struct cover *cover, const double *users, double *prices)
{
	struct walk walk = walk_new(cover, prices);

	for (int i = 0; i < cover->tunnels; i++)
		prices[i] = (cover->rules.tunnel + cheapest(&walk, &cover->runs.at[i])) /
			    fmax(users[i], 1);
	walk_free(&walk);
}

void solution_free(const struct cover *cover, struct solution *solution)
{
	for (int i = 0; solution->moves && i < cover->runs.count; i++)
		free(solution->moves[i].at);
	free(solution->moves);
}

void solution_keep(const struct cover *cover, struct solution *best, struct solution other)
{
	if (!best->moves || other.cost < best->cost) {
		solution_free(cover, best);
		*best = other;
	} else {
		solution_free(cover, &other);
	}
}
