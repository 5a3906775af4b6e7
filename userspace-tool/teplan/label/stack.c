// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "cover.h"
#include "stack.h"

static bool is_whole(double number)
{
	return number == floor(number);
}

static struct cover_rules rules_for(enum stack_goal goal, const struct stack_costs *costs,
				    int paths)
{
	struct cover_rules rules = {
		.entry = costs->transit,
		.nesting = costs->push + costs->pop,
		.tunnel = costs->ingress + costs->egress,
		.has_head = true,
	};

	if (goal == STACK_LABELS)
		return (struct cover_rules){ .entry = 1, .tunnel = 1, .grain = 1 };
	/* A path's delivery is covered like a transit, but costs as an egress. */
	rules.fixed = paths * rules.tunnel - paths * rules.entry;
	rules.grain = is_whole(rules.entry) && is_whole(rules.nesting) && is_whole(rules.tunnel);
	return rules;
}

static void write_chain(const struct cover *cover, int run, const moves_t *moves,
			const chain_t *stand_ins, chain_t *chain)
{
	bool has_head = cover->rules.has_head;

	list_for_each(move, moves) {
		int position = cover_position(move->to);
		bool is_users_step = has_head && !position && run < cover->tunnels;

		if ((move->tunnel < 0 || has_head) && !is_users_step)
			*list_add(chain) =
				(struct piece){ false, cover->runs.at[run].steps[position] };
		if (move->tunnel >= 0)
			list_for_each(piece, &stand_ins[move->tunnel])
				*list_add(chain) = *piece;
	}
}

static int *count_users(const struct cover *cover, const struct solution *solution)
{
	int *users = zeroed(cover->tunnels, sizeof(*users));

	for (int run = 0; run < cover->runs.count; run++)
		list_for_each(move, &solution->moves[run])
			if (move->tunnel >= 0)
				users[move->tunnel]++;
	return users;
}

/* What stands in for a tunnel is a reference to its chain. Where nesting is free, the search may
 * leave a tunnel with one user, and then it is the tunnel's own pieces.
 */
static void write_chains(const struct cover *cover, const struct solution *solution,
			 struct chains *chains)
{
	chain_t *stand_ins = zeroed(cover->tunnels, sizeof(*stand_ins));
	int *users = count_users(cover, solution);

	for (int run = 0; run < cover->runs.count; run++) {
		chain_t *chain;

		if (run >= cover->tunnels) {
			chain = &chains->all.at[run - cover->tunnels];
		} else if (users[run] > !cover->rules.has_head) {
			*list_add(&stand_ins[run]) = (struct piece){ true, chains->all.count };
			chain = list_add(&chains->all);
		} else {
			chain = &stand_ins[run];
		}
		chain->count = 0;
		write_chain(cover, run, &solution->moves[run], stand_ins, chain);
	}
	for (int run = 0; run < cover->tunnels; run++)
		free(stand_ins[run].at);
	free(stand_ins);
	free(users);
}

void stack_choose(struct chains *chains, enum stack_goal goal, const struct stack_costs *costs)
{
	struct cover_rules rules = rules_for(goal, costs, chains->paths);
	struct solution best = { 0 };
	struct cover cover;

	cover_init(&cover, chains, &rules);
	chains->score.bound = cover.bound;
	cover_by_prices(&cover, &best, &chains->score);
	if (score_gap(&chains->score) > 0 && !chains->score.stopped)
		cover_by_program(&cover, &best, &chains->score);
	write_chains(&cover, &best, chains);
	solution_free(&cover, &best);
	cover_free(&cover);
}
