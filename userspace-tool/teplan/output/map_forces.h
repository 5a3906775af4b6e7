/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_MAP_FORCES_H
#define TE_MAP_FORCES_H

#include <igraph.h>

#include "map_point.h"

/*
 * Sets @at for those of @nodes that are not @pinned, so that links are about 1 long. @nodes ascend,
 * and are either connected or each connected to a pinned one. @pinned and @at cover all of @whole.
 */
void forces_arrange(const igraph_t *whole, const int *nodes, int count, const bool *pinned,
		    double complex *at);

#endif
