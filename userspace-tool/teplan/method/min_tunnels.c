// SPDX-License-Identifier: GPL-2.0
/* The fewest paths on the most crowded arc, within capacity.
 *
 *   minimise T, where each choice carries a share x of its demand, and is used (z = 1) or not:
 *     a demand's x sum to 1          least / demand * z <= x <= z
 *     an arc's load is within its rate          an arc's z sum to at most T
 *
 * With z = x this is a far smaller linear program of the same bound. Rounding that often meets
 * the bound, so the integer program is only asked to do better.
 */
#include <math.h>

#include "choices.h"
#include "lib/report.h"
#include "teplan/program.h"

static double whole(const struct choices *choices, const struct choice *choice)
{
	return choices->network->demands.at[choice->demand].bandwidth;
}

static int add_use(struct program *program, int share, double least)
{
	int used = program_integer(program, 0, 1, 0), row = program_row(program, -INFINITY, 0);

	program_set(program, row, share, 1);
	program_set(program, row, used, -1);
	if (least > 0) {
		row = program_row(program, -INFINITY, 0);
		program_set(program, row, share, -1);
		program_set(program, row, used, least);
	}
	return used;
}

/* Column 1 is T, at most @most. Each choice's x follows, and its z if @integer. */
static struct program *formulate(const struct choices *choices, bool integer, double most)
{
	const struct network *network = choices->network;
	struct program *program = program_new();
	int demand_row = 0;

	program_integer(program, 0, most, 1);
	for (int i = 0; i < network->arcs.count; i++) {
		program_row(program, -INFINITY, 1);
		program_set(program, program_row(program, -INFINITY, 0), 1, -1);
	}
	list_for_each(choice, &choices->all) {
		double bandwidth = whole(choices, choice);
		int share = program_column(program, 0, 1, 0);
		int used = integer ? add_use(program, share, choice->least / bandwidth) : share;

		if (choice == &choices->all.at[choice->first])
			demand_row = program_row(program, 1, 1);
		program_set(program, demand_row, share, 1);
		for (int i = 0; i < choice->path.hops; i++) {
			int arc = choice->path.arcs[i];

			program_set(program, 2 * arc + 1, share,
				    bandwidth / network->arcs.at[arc].rate);
			program_set(program, 2 * arc + 2, used, 1);
		}
	}
	return program;
}

static void read_solution(struct choices *choices, const struct program *program, bool integer)
{
	int column = 2;

	list_for_each(choice, &choices->all) {
		double share = program_value(program, column++);

		if (share < 1e-9 || (integer && program_value(program, column) < 0.5))
			share = 0;
		column += integer;
		choices_carry(choices, choice, share * whole(choices, choice));
	}
}

/* Makes @plan of the choices, unless it has one that is less crowded. */
static void keep(struct choices *choices, struct plan *plan)
{
	struct score score = plan->score;

	choices_polish(choices);
	if (choices_crowd(choices) > score.best)
		return;
	plan_free(plan);
	list_for_each(choice, &choices->all)
		if (choice->bandwidth > 0)
			plan_add(plan, choice->demand, choice->bandwidth, choice->path);
	plan_round(choices->network, plan);
	plan->score = score;
	plan->score.best = choices_crowd(choices);
}

static void relax(struct choices *choices, struct plan *plan)
{
	struct program *program = formulate(choices, false, INFINITY);
	enum solved solved = program_relax(program);

	if (solved == SOLVED_INFEASIBLE)
		plan->score.bound = plan->score.best;
	if (solved == SOLVED) {
		plan->score.bound = ceil(program_objective(program) - 1e-4);
		read_solution(choices, program, false);
		if (plan->score.bound < plan->score.best && choices_complete(choices))
			keep(choices, plan);
	}
	program_free(program);
}

static void branch(struct choices *choices, struct plan *plan)
{
	struct program *program = formulate(choices, true, plan->score.best - 1);

	if (program_improve(program, 1, &plan->score)) {
		read_solution(choices, program, true);
		keep(choices, plan);
	}
	program_free(program);
}

static bool is_open(const struct score *score)
{
	return score->bound < score->best && !score->stopped;
}

static int solve(const struct network *network, const struct method_settings *settings,
		 struct plan *plan)
{
	struct choices choices;

	if (choices_init(&choices, network, settings) && choices_complete(&choices))
		keep(&choices, plan);
	if (is_open(&plan->score))
		relax(&choices, plan);
	if (is_open(&plan->score))
		branch(&choices, plan);
	choices_free(&choices);

	if (isinf(plan->score.bound))
		return refused(
			"the demands do not fit on their %d shortest paths%s; raise --candidates, or see what min-max needs",
			settings->candidates,
			settings->min_bandwidth > 0 ? " with that --min-bandwidth" : "");
	if (isinf(plan->score.best))
		return refused(
			"no plan that fits was found in the time; raise --time-limit, or try min-max");
	return STATUS_DONE;
}

const struct method method_min_tunnels = { "min-tunnels", "most paths on a link", solve };
