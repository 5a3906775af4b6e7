/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_MAP_LAYOUT_H
#define TE_MAP_LAYOUT_H

#include "map_point.h"
#include "teplan/network.h"

/* A point for each node, at any scale, and the same at every run. The caller frees them. */
double complex *layout_nodes(const struct network *network);

#endif
