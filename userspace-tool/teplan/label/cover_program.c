// SPDX-License-Identifier: GPL-2.0
/* The integer program. A tunnel is built or not. One unit flows through the states of each path,
 * and of each tunnel that is built, and a move into a tunnel carries no more than is built of it.
 * Once the tunnels are whole numbers, each run's cheapest cover among them is as good as its flow.
 */
#include <math.h>
#include <stdlib.h>

#include "cover.h"
#include "teplan/program.h"

/* Past this, GLPK would not solve even the relaxation in a useful time. */
#define MAX_MOVES 100000

struct model {
	const struct cover *cover;
	struct program *program;
	moves_t moves;
	int *rows; /* of the states of the current run */
};

static bool is_small(struct model *model)
{
	int moves = 0;

	list_for_each(run, &model->cover->runs) {
		cover_moves(model->cover, run, &model->moves);
		moves += model->moves.count;
		if (moves > MAX_MOVES)
			return false;
	}
	return true;
}

static int state_row(struct model *model, int state)
{
	return model->rows[state] = model->rows[state] ?: program_row(model->program, 0, 0);
}

/* Column n + 1 is whether run n is built. */
static void add_run(struct model *model, int index)
{
	const struct run *run = &model->cover->runs.at[index];
	struct program *program = model->program;

	for (int i = 0; i <= cover_start(run); i++)
		model->rows[i] = 0;
	program_set(program, state_row(model, cover_start(run)), index + 1, 1);
	cover_moves(model->cover, run, &model->moves);
	list_for_each(move, &model->moves) {
		int column = program_column(program, 0, INFINITY, move->cost);

		program_set(program, state_row(model, move->from), column, -1);
		if (move->to != COVER_GOAL)
			program_set(program, state_row(model, move->to), column, 1);
		if (move->tunnel >= 0) {
			int row = program_row(program, -INFINITY, 0);

			program_set(program, row, column, 1);
			program_set(program, row, move->tunnel + 1, -1);
		}
	}
}

static void formulate(struct model *model)
{
	const struct cover *cover = model->cover;

	for (int i = 0; i < cover->tunnels; i++)
		program_integer(model->program, 0, 1, cover->rules.tunnel);
	for (int i = cover->tunnels; i < cover->runs.count; i++)
		program_column(model->program, 1, 1, 0);
	program_column(model->program, 1, 1, cover->rules.fixed);
	for (int i = 0; i < cover->runs.count; i++)
		add_run(model, i);
}

void cover_by_program(const struct cover *cover, struct solution *best, struct score *score)
{
	struct model model = {
		.cover = cover,
		.program = program_new(),
		.rows = zeroed(cover_state(cover->longest + 1, 0), sizeof(int)),
	};
	double *prices = zeroed(cover->tunnels, sizeof(*prices));

	if (is_small(&model)) {
		formulate(&model);
		if (program_improve(model.program, cover->rules.grain, score)) {
			for (int i = 0; i < cover->tunnels; i++)
				prices[i] =
					program_value(model.program, i + 1) > 0.5 ? 0 : INFINITY;
			solution_keep(cover, best, cover_at_prices(cover, prices));
			score->best = best->cost;
		}
	}
	program_free(model.program);
	free(model.moves.at);
	free(model.rows);
	free(prices);
}
