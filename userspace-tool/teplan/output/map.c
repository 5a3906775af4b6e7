// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "map.h"
#include "map_layout.h"

#define MAX_HEIGHT 560
#define MIN_HEIGHT 140
#define MARGIN 40
/* On a larger map, so many links pass near a node that bending them would only add to the tangle.
 */
#define MAX_NODES_TO_AVOID 60

static void fit(struct map *map)
{
	int count = map->network->nodes.count;
	struct box box = count ? BOX_EMPTY : (struct box){ 0 };
	double scale;

	for (int i = 0; i < count; i++)
		box_include(&box, map->nodes[i]);
	scale = fmin((MAP_WIDTH - 2 * MARGIN) / fmax(box_width(box), 1e-9),
		     (MAX_HEIGHT - 2 * MARGIN) / fmax(box_height(box), 1e-9));
	map->height = fmax(round(box_height(box) * scale) + 2 * MARGIN, MIN_HEIGHT);
	for (int i = 0; i < count; i++)
		map->nodes[i] = (map->nodes[i] - box_centre(box)) * scale +
				(MAP_WIDTH + map->height * I) / 2;
}

/* Pushes apart the nodes that are nearer than @gap. Returns whether there were any. */
static bool spread_once(double complex *at, int count, double gap)
{
	bool moved = false;

	for (int i = 0; i < count; i++) {
		for (int j = 0; j < i; j++) {
			double complex apart = at[i] - at[j], push;

			if (creal(apart) * creal(apart) + cimag(apart) * cimag(apart) >= gap * gap)
				continue;
			apart += 1e-3 * gap * point_scatter(i);
			push = apart * (1.05 * gap / cabs(apart) - 1) / 2;
			at[i] += push;
			at[j] -= push;
			moved = true;
		}
	}
	return moved;
}

/* The more nodes there are, the smaller each is and the less room it gets. */
static void spread(struct map *map)
{
	int count = map->network->nodes.count;
	double room = sqrt(MAP_WIDTH * map->height / (count + 1));
	double gap = fmin(0.42 * room, 44);
	int rounds = (int)fmin(6e8 / (count + 1) / (count + 1), 100);

	map->radius = fmin(fmax(room / 15, 0.6), 6.5);
	while (rounds-- && spread_once(map->nodes, count, gap))
		;
}

/* How far to its side an arc's middle must go, for it not to seem to end at a node on its way. */
static double detour(const struct map *map, int from, int to)
{
	double complex start = map->nodes[from], span = map->nodes[to] - start;

	if (map->network->nodes.count > MAX_NODES_TO_AVOID)
		return 0;
	for (int i = 0; i < map->network->nodes.count; i++) {
		double complex seen = (map->nodes[i] - start) / span;
		double along = fmin(creal(seen), 1 - creal(seen)), aside = cimag(seen) * cabs(span);

		if (i != from && i != to && along > 0 && fabs(aside) < 1.5 * map->radius)
			return -copysign(fmin(1.5 * map->radius / along, 0.15 * cabs(span)), aside);
	}
	return 0;
}

/* The cables between two nodes fan out. An arc's @lane is its cable's place among @lanes. */
static double complex middle(const struct map *map, const struct arc *arc, int lane, int lanes)
{
	int low = arc->from < arc->to ? arc->from : arc->to, high = arc->from + arc->to - low;
	double complex span = map->nodes[high] - map->nodes[low];
	double step = fmin(3.6 * map->radius, 1.6 * MARGIN / lanes);
	double aside = (lane - (lanes - 1) / 2.0) * step + detour(map, low, high);
	double complex at = map->nodes[low] + span / 2 + aside * I * cexp(carg(span) * I);
	double edge = 2 * map->radius;

	return fmin(fmax(creal(at), edge), MAP_WIDTH - edge) +
	       fmin(fmax(cimag(at), edge), map->height - edge) * I;
}

static int compare_ends(const void *left, const void *right, void *context)
{
	const struct arc *arcs = context;
	const struct arc *a = &arcs[*(const int *)left], *b = &arcs[*(const int *)right];

	return a->from + a->to - b->from - b->to ?: abs(a->from - a->to) - abs(b->from - b->to);
}

static void route(struct map *map)
{
	struct arc *arcs = map->network->arcs.at;
	int *cables = zeroed(map->network->arcs.count, sizeof(*cables));
	int count = 0;

	for (int i = 0; i < map->network->arcs.count; i++)
		if (arcs[i].back < i)
			cables[count++] = i;
	qsort_r(cables, count, sizeof(*cables), compare_ends, arcs);
	for (int i = 0, first = 0, end = 0; i < count; i++) {
		const struct arc *arc = &arcs[cables[i]];

		if (i == end)
			first = i;
		while (end < count && !compare_ends(&cables[first], &cables[end], arcs))
			end++;
		map->middles[cables[i]] = middle(map, arc, i - first, end - first);
		if (arc->back >= 0)
			map->middles[arc->back] = map->middles[cables[i]];
	}
	free(cables);
}

struct map map_make(const struct network *network)
{
	struct map map = {
		.network = network,
		.nodes = layout_nodes(network),
		.middles = zeroed(network->arcs.count, sizeof(*map.middles)),
	};

	fit(&map);
	spread(&map);
	fit(&map);
	route(&map);
	return map;
}

void map_free(struct map *map)
{
	free(map->nodes);
	free(map->middles);
}
