/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_MAP_LABELS_H
#define TE_MAP_LABELS_H

#include <stdio.h>

#include "map.h"

/* Names as many nodes as there is room for, those with the most links first. */
void labels_write(FILE *file, const struct map *map);

#endif
