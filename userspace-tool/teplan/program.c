// SPDX-License-Identifier: GPL-2.0
#include <glpk.h>
#include <math.h>
#include <stdlib.h>

#include "lib/list.h"
#include "program.h"

/* Between looks at the clock. Counting these, and not time, keeps the result repeatable. */
#define PIVOTS_AT_A_TIME 2000
#define TOLERANCE 1e-6

struct program {
	glp_prob *glpk;
	LIST(int) rows;
	LIST(int) columns;
	LIST(double) values;
	bool branched;
	double step;
	struct score *score;
};

struct program *program_new(void)
{
	struct program *program = zeroed(1, sizeof(*program));

	glp_term_out(GLP_OFF);
	program->glpk = glp_create_prob();
	/* GLPK does not read an array's first element. */
	program_set(program, 0, 0, 0);
	return program;
}

void program_free(struct program *program)
{
	glp_delete_prob(program->glpk);
	free(program->rows.at);
	free(program->columns.at);
	free(program->values.at);
	free(program);
}

static int bound_type(double low, double high)
{
	if (isinf(low))
		return isinf(high) ? GLP_FR : GLP_UP;
	if (isinf(high))
		return GLP_LO;
	return low == high ? GLP_FX : GLP_DB;
}

int program_row(struct program *program, double low, double high)
{
	int row = glp_add_rows(program->glpk, 1);

	glp_set_row_bnds(program->glpk, row, bound_type(low, high), low, high);
	return row;
}

int program_column(struct program *program, double low, double high, double cost)
{
	int column = glp_add_cols(program->glpk, 1);

	glp_set_col_bnds(program->glpk, column, bound_type(low, high), low, high);
	glp_set_obj_coef(program->glpk, column, cost);
	return column;
}

int program_integer(struct program *program, double low, double high, double cost)
{
	int column = program_column(program, low, high, cost);

	glp_set_col_kind(program->glpk, column, GLP_IV);
	return column;
}

void program_set(struct program *program, int row, int column, double value)
{
	*list_add(&program->rows) = row;
	*list_add(&program->columns) = column;
	*list_add(&program->values) = value;
}

static enum solved pivot(struct program *program, int method)
{
	glp_smcp settings;
	int result;

	glp_load_matrix(program->glpk, program->values.count - 1, program->rows.at,
			program->columns.at, program->values.at);
	glp_init_smcp(&settings);
	settings.meth = method;
	settings.it_lim = PIVOTS_AT_A_TIME;
	do {
		if (search_must_stop())
			return SOLVED_NOT;
		settings.tm_lim = search_milliseconds_left();
		result = glp_simplex(program->glpk, &settings);
	} while (result == GLP_EITLIM || result == GLP_ETMLIM);

	if (!result && glp_get_status(program->glpk) == GLP_OPT)
		return SOLVED;
	return !result && glp_get_status(program->glpk) == GLP_NOFEAS ? SOLVED_INFEASIBLE :
									SOLVED_NOT;
}

enum solved program_relax(struct program *program)
{
	return pivot(program, GLP_PRIMAL);
}

double program_objective(const struct program *program)
{
	return glp_get_obj_val(program->glpk);
}

double program_dual(const struct program *program, int row)
{
	return glp_get_row_dual(program->glpk, row);
}

double program_value(const struct program *program, int column)
{
	return program->branched ? glp_mip_col_val(program->glpk, column) :
				   glp_get_col_prim(program->glpk, column);
}

/* Returns whether the best is now known to be optimal. */
static bool raise_bound(struct program *program, double bound)
{
	struct score *score = program->score;

	if (program->step > 0)
		bound = ceil(bound / program->step - 1e-4) * program->step;
	score->bound = fmin(fmax(score->bound, bound), score->best);
	return score->bound >= score->best * (1 - TOLERANCE);
}

static void note_solution(struct program *program)
{
	int status = glp_mip_status(program->glpk);
	double objective = glp_mip_obj_val(program->glpk);

	if (program->step > 0)
		objective = round(objective / program->step) * program->step;
	if ((status == GLP_FEAS || status == GLP_OPT) &&
	    objective < program->score->best * (1 - TOLERANCE)) {
		program->score->best = objective;
		program->branched = true;
	}
}

static void watch(glp_tree *tree, void *context)
{
	struct program *program = context;
	int node = glp_ios_reason(tree) == GLP_ISELECT ? glp_ios_best_node(tree) : 0;

	note_solution(program);
	if ((node && raise_bound(program, glp_ios_node_bound(tree, node))) || search_must_stop())
		glp_ios_terminate(tree);
}

bool program_improve(struct program *program, double step, struct score *score)
{
	enum solved relaxed = pivot(program, GLP_DUALP);
	glp_iocp settings;

	program->step = step;
	program->score = score;
	if (relaxed == SOLVED_INFEASIBLE)
		score->bound = score->best;
	if (relaxed != SOLVED || raise_bound(program, program_objective(program)))
		return false;

	glp_init_iocp(&settings);
	settings.cb_func = watch;
	settings.cb_info = program;
	settings.tm_lim = search_milliseconds_left();
	if (glp_intopt(program->glpk, &settings)) {
		note_solution(program);
		if (score_gap(score) > 0)
			search_must_stop();
	} else {
		note_solution(program);
		score->bound = score->best;
	}
	return program->branched;
}
