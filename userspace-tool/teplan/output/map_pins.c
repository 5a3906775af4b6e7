// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "map_pins.h"

/* Beyond this, differences could overflow. */
#define MAX_COORDINATE 1e100
#define MAX_TO_SCALE 15 /* nodes */

static bool is_at_origin(const struct node *node)
{
	return node->placed && node->x == 0 && node->y == 0;
}

/* Several nodes at 0, 0 are those whose place the file's author did not know. */
static struct box choose(const struct network *network, bool *pinned, double complex *at)
{
	struct box box = BOX_EMPTY;
	int at_origin = 0;

	list_for_each(node, &network->nodes)
		at_origin += is_at_origin(node);
	for (int i = 0; i < network->nodes.count; i++) {
		const struct node *node = &network->nodes.at[i];

		pinned[i] = node->placed && fabs(node->x) + fabs(node->y) < MAX_COORDINATE &&
			    !(is_at_origin(node) && at_origin > 1);
		if (pinned[i]) {
			at[i] = node->x - node->y * I;
			box_include(&box, at[i]);
		}
	}
	return box;
}

/* Degrees of longitude are shorter away from the equator. */
static double longitude_scale(struct box box)
{
	if (box.left < -180 || box.right > 180 || box.top < -90 || box.bottom > 90)
		return 1;
	return fmax(cos(cimag(box_centre(box)) * M_PI / 180), 0.4);
}

static int sign(double value)
{
	return (value > 0) - (value < 0);
}

/* Moves each node half way to its rank on each axis, which takes room from oceans for cities. */
static void even_out(int count, const bool *pinned, int pins, double complex *at)
{
	double complex *ranks = zeroed(count, sizeof(*ranks));

	for (int i = 0; i < count; i++)
		for (int j = 0; pinned[i] && j < count; j++)
			if (pinned[j])
				ranks[i] += sign(creal(at[i] - at[j])) +
					    0.7 * I * sign(cimag(at[i] - at[j]));
	for (int i = 0; i < count; i++)
		at[i] = (at[i] + ranks[i] / (2 * pins)) / 2;
	free(ranks);
}

void pins_place(const struct network *network, bool *pinned, double complex *at)
{
	struct box box = choose(network, pinned, at);
	double size = fmax(box_width(box), box_height(box));
	int pins = 0;

	for (int i = 0; i < network->nodes.count; i++) {
		/* Coordinates that are all the same say nothing. */
		pinned[i] &= size > 1 / MAX_COORDINATE;
		at[i] = pinned[i] ? (at[i] - box_centre(box)) / size : 0;
		at[i] = creal(at[i]) * longitude_scale(box) + cimag(at[i]) * I;
		pins += pinned[i];
	}
	if (pins > MAX_TO_SCALE)
		even_out(network->nodes.count, pinned, pins, at);
}
