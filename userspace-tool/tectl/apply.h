/* SPDX-License-Identifier: GPL-2.0 */
/* Carries out a plan, all or nothing. The module has no transactions, so whatever it can judge
 * beforehand is checked, what cannot be taken back comes last, and a failure is undone by going
 * back to the old state in the same way.
 */
#ifndef TECTL_APPLY_H
#define TECTL_APPLY_H

#include "plan.h"

/* Returns an enum status. */
int apply(const struct goal *goal, const struct state *current);

#endif
