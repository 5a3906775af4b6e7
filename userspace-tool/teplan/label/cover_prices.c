// SPDX-License-Identifier: GPL-2.0
/* Slope scaling: a tunnel's cost is shared among the users that it is expected to have, each run
 * takes its cheapest cover at those prices, and the users that come of that are the next guess.
 */
#include <math.h>
#include <stdlib.h>

#include "cover.h"

#define ROUNDS 40
#define SETTLING_ROUNDS 10
#define TRUST 0.3 /* in one round's users, until those last rounds */

static void count_users(const struct cover *cover, const struct solution *solution, double trust,
			double *users)
{
	for (int i = 0; i < cover->tunnels; i++)
		users[i] *= 1 - trust;
	for (int i = 0; i < cover->runs.count; i++)
		list_for_each(move, &solution->moves[i])
			if (move->tunnel >= 0)
				users[move->tunnel] += trust;
}

void cover_by_prices(const struct cover *cover, struct solution *best, struct score *score)
{
	double *users = zeroed(cover->tunnels, sizeof(*users));
	double *prices = zeroed(cover->tunnels, sizeof(*prices));

	for (int i = 0; i < cover->tunnels; i++) {
		users[i] = cover->runs.at[i].occurrences;
		prices[i] = INFINITY;
	}
	solution_keep(cover, best, cover_at_prices(cover, prices));
	score->best = best->cost;
	for (int round = 0; round < ROUNDS && score_gap(score) > 0 && !search_must_stop();
	     round++) {
		struct solution solution;

		cover_share_costs(cover, users, prices);
		solution = cover_at_prices(cover, prices);
		count_users(cover, &solution, round < ROUNDS - SETTLING_ROUNDS ? TRUST : 1, users);
		solution_keep(cover, best, solution);
		score->best = best->cost;
	}
	free(users);
	free(prices);
}
