/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_MAP_SVG_H
#define TE_MAP_SVG_H

#include <stdio.h>

#include "map.h"
#include "teplan/plan.h"

/* More would be too many for a browser, so only the busiest are drawn. */
#define MAP_MAX_ARCS 40000

/* An svg element that needs no style sheet. */
void map_write(FILE *file, const struct map *map, const struct outcome *outcome);

#endif
