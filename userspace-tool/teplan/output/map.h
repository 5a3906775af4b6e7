/* SPDX-License-Identifier: GPL-2.0 */
/* Where everything is on the map, whatever the load. Lengths are SVG's units. */
#ifndef TE_MAP_H
#define TE_MAP_H

#include "map_point.h"
#include "teplan/network.h"

#define MAP_WIDTH 640

struct map {
	const struct network *network;
	double height;
	double radius;		 /* of a node; the width of links follows it */
	double complex *nodes;	 /* their centres */
	double complex *middles; /* for each arc, where it meets the one that runs against it */
};

struct map map_make(const struct network *network);
void map_free(struct map *map);

#endif
