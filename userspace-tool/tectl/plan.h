/* SPDX-License-Identifier: GPL-2.0 */
/* The changes that lead from one state to another. */
#ifndef TECTL_PLAN_H
#define TECTL_PLAN_H

#include "state.h"

struct change {
	struct record *want; /* NULL to delete */
	struct record *have; /* NULL to add */
	bool checked;
	bool done;
};

/* Owners are given as a bit for each. Devices and ports have none, and always count. */
struct goal {
	const struct state *state;
	const char *file;     /* that it came from, or NULL */
	unsigned int written; /* the owners whose entries are added and replaced */
	unsigned int pruned;  /* those whose entries are deleted */
};

struct plan {
	const struct goal *goal;
	const struct state *current;
	struct change *changes; /* in the order of a saved file */
	size_t count;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): @change is declared */
#define plan_for_each(change, plan)                                                             \
	for (struct change *change = (plan)->changes; change < (plan)->changes + (plan)->count; \
	     change++)
/* NOLINTEND(bugprone-macro-parentheses) */

void plan_make(struct plan *plan, const struct goal *goal, const struct state *current);
void plan_free(struct plan *plan);
void plan_print(const struct plan *plan);
/* Asks the module about each change that it can judge by now. Returns an enum status. */
int plan_check(const struct plan *plan);

/* Either of the two, for its key. */
static inline const struct record *change_entry(const struct change *change)
{
	return change->want ?: change->have;
}

#endif
