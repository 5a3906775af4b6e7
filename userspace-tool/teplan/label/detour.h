/* SPDX-License-Identifier: GPL-2.0 */
/* Ways round single links, for --protect. */
#ifndef TE_DETOUR_H
#define TE_DETOUR_H

#include "teplan/plan.h"

/* For each arc, the shortest other path between its ends, or one of no hops. */
struct path *detours_find(const struct network *network);
void detours_free(const struct network *network, struct path *detours);

/* The highest utilisation after any one cable with a detour is cut. Stores an arc of that cable,
 * or -1.
 */
double detours_worst(const struct network *network, const struct path *detours, const double *load,
		     int *cut);

#endif
