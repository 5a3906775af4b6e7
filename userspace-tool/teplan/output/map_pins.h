/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_MAP_PINS_H
#define TE_MAP_PINS_H

#include "map_point.h"
#include "teplan/network.h"

/* Sets @pinned for the nodes whose coordinates are of use, and @at within a square of side 1. */
void pins_place(const struct network *network, bool *pinned, double complex *at);

#endif
