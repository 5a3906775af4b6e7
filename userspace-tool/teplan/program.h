/* SPDX-License-Identifier: GPL-2.0 */
/* Linear and integer programs, by GLPK. All minimise, within the time of the current search. */
#ifndef TE_PROGRAM_H
#define TE_PROGRAM_H

#include "search.h"

enum solved { SOLVED, SOLVED_INFEASIBLE, SOLVED_NOT };

struct program;

struct program *program_new(void);
void program_free(struct program *program);

/* Rows and columns are numbered from 1, in order. A bound may be infinite. */
int program_row(struct program *program, double low, double high);
int program_column(struct program *program, double low, double high, double cost);
int program_integer(struct program *program, double low, double high, double cost);
/* Once at most for each cell. */
void program_set(struct program *program, int row, int column, double value);

/* Solves it as if no column were an integer. */
enum solved program_relax(struct program *program);
double program_objective(const struct program *program);
double program_dual(const struct program *program, int row);

/* Looks for a solution that beats @score, which it brings up to date. True if it found one.
 * Every solution's objective is a multiple of @step, unless that is 0.
 */
bool program_improve(struct program *program, double step, struct score *score);

/* In the last solution. */
double program_value(const struct program *program, int column);

#endif
