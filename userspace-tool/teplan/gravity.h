/* SPDX-License-Identifier: GPL-2.0 */
/* Demands for a network that came with none. */
#ifndef TE_GRAVITY_H
#define TE_GRAVITY_H

#include "network.h"

#define GRAVITY_MAX_NODES 50
#define GRAVITY_UTILISATION 0.9

/* Each pair of the best connected nodes exchanges traffic in proportion to the product of their
 * links' rates, as much as takes shortest paths to GRAVITY_UTILISATION.
 */
void gravity_add_demands(struct network *network);

#endif
