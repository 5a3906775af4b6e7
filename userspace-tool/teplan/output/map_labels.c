// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "html_text.h"
#include "lib/text.h"
#include "map_labels.h"
#include "rank.h"

#define MAX_LABELS 60
#define MAX_LABELS_IN_A_CROWD 30 /* when there are more nodes than that */
#define MAX_TRIES 300		 /* nodes */
#define MAX_CHARACTERS 18
#define MAX_ARCS_TO_AVOID 2000
#define SIDES 8
/* What it costs to cover things, beside 1 for each unit of a link. */
#define NODE_COST 35
#define MAX_COST 110

struct labels {
	const struct map *map;
	double font_size;
	struct box taken[MAX_LABELS];
	int count;
};

/* In ems. The reader's font is not known, so this errs on the wide side. */
static double text_width(const char *text)
{
	double width = 0;

	for (int i = 0; *text && i < MAX_CHARACTERS; i++) {
		size_t length = text_character(text) ?: 1;

		if (length > 2 || strchr("mwMW@%", *text))
			width += length > 3 ? 1.3 : 1;
		else if (strchr(" fijlrtI.,'-()", *text))
			width += 0.38;
		else
			width += *text >= 'a' && *text <= 'z' ? 0.62 : 0.72;
		text += length;
	}
	return width;
}

static double length_of_links_in(const struct map *map, struct box box)
{
	double length = 0;

	for (int i = 0; i < map->network->arcs.count; i++) {
		double complex start = map->nodes[map->network->arcs.at[i].from];
		double half = cabs(map->middles[i] - start);
		int steps = (int)(half / 6) + 1;
		double complex step = (map->middles[i] - start) / steps;

		for (int j = 1; j <= steps; j++)
			if (box_overlaps(box,
					 box_around(start + j * step, map->radius, map->radius)))
				length += half / steps;
	}
	return length;
}

static double cost_of(const struct labels *labels, struct box box)
{
	const struct map *map = labels->map;
	struct box padded = box_around(box_centre(box), box_width(box) + 6, box_height(box) + 2);
	double cost = 0;

	if (box.top < 0 || box.bottom > map->height)
		return INFINITY;
	for (int i = 0; i < labels->count; i++)
		if (box_overlaps(padded, labels->taken[i]))
			return INFINITY;
	for (int i = 0; i < map->network->nodes.count; i++)
		if (box_overlaps(box, box_around(map->nodes[i], 2 * map->radius, 2 * map->radius)))
			cost += NODE_COST;
	if (map->network->arcs.count <= MAX_ARCS_TO_AVOID)
		cost += length_of_links_in(map, box);
	return cost;
}

static struct box within_map(double complex centre, double width, double height)
{
	double x = fmin(fmax(creal(centre), width / 2 + 2), MAP_WIDTH - width / 2 - 2);

	return box_around(x + cimag(centre) * I, width, height);
}

/* Finds the emptiest side of @node, and returns whether it is empty enough. */
static bool find_room(const struct labels *labels, int node, struct box *best)
{
	static const int sides[SIDES][2] = { { 0, -1 }, { 0, 1 }, { 1, 0 },   { -1, 0 },
					     { 1, -1 }, { 1, 1 }, { -1, -1 }, { -1, 1 } };
	const struct map *map = labels->map;
	double width = labels->font_size * text_width(map->network->nodes.at[node].name);
	double height = labels->font_size, least = MAX_COST;

	for (int i = 0; i < SIDES; i++) {
		double gap = map->radius + (i < 4 ? 3 : 0.5);
		double complex shift =
			sides[i][0] * (gap + width / 2) + sides[i][1] * (gap + height / 2) * I;
		struct box box = within_map(map->nodes[node] + shift, width, height);
		double cost = cost_of(labels, box);

		if (cost < least) {
			least = cost;
			*best = box;
		}
	}
	return least < MAX_COST;
}

/* Text that is narrower than was thought keeps to the side that its node is on. */
static void write_label(FILE *file, const struct map *map, int node, struct box box)
{
	double dot = creal(map->nodes[node]);
	double x = dot < box.left ? box.left : dot > box.right ? box.right : creal(box_centre(box));
	const char *anchor = dot < box.left ? "start" : dot > box.right ? "end" : "middle";

	fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x,
		box.bottom - 0.15 * box_height(box), anchor);
	html_text_cut(file, map->network->nodes.at[node].name, MAX_CHARACTERS);
	fputs("</text>\n", file);
}

void labels_write(FILE *file, const struct map *map)
{
	int count = map->network->nodes.count;
	struct labels labels = { .map = map,
				 .font_size = count > MAX_LABELS ? 10 :
					      count > 25	 ? 11 :
								   13 };
	double *degrees = zeroed(count, sizeof(*degrees));
	int most = count > MAX_LABELS ? MAX_LABELS_IN_A_CROWD : MAX_LABELS;
	int *order;

	for (int i = 0; i < count; i++)
		degrees[i] = map->network->nodes.at[i].out.count;
	order = rank(degrees, count);
	fprintf(file,
		"<g class=\"labels\" font-size=\"%g\" fill=\"#1f2937\" stroke=\"#fff\""
		" stroke-width=\"2.5\" paint-order=\"stroke\" pointer-events=\"none\">\n",
		labels.font_size);
	for (int i = 0; i < count && i < MAX_TRIES && labels.count < most; i++)
		if (find_room(&labels, order[i], &labels.taken[labels.count]))
			write_label(file, map, order[i], labels.taken[labels.count++]);
	fputs("</g>\n", file);
	free(order);
}
