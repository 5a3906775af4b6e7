// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "html_text.h"
#include "map_labels.h"
#include "map_scale.h"
#include "map_svg.h"

#define MAX_HOVER_NAME 60 /* characters */

static void write_point(FILE *file, double complex point)
{
	fprintf(file, "%.1f,%.1f ", creal(point), cimag(point));
}

/* The outline of a bar that comes to a point at @tip. */
static void write_arrow(FILE *file, double complex tail, double complex tip, double width)
{
	double complex ahead = cexp(carg(tip - tail) * I), side = ahead * I * width / 2;
	double complex neck = tip - ahead * fmin(1.1 * width, cabs(tip - tail) / 2);

	write_point(file, tail + side);
	write_point(file, neck + side);
	write_point(file, tip);
	write_point(file, neck - side);
	write_point(file, tail - side);
}

static void write_figures(FILE *file, const struct network *network, const struct outcome *outcome,
			  int index)
{
	const struct arc *arc = &network->arcs.at[index];

	html_text_cut(file, network->nodes.at[arc->from].name, MAX_HOVER_NAME);
	fputs(" → ", file);
	html_text_cut(file, network->nodes.at[arc->to].name, MAX_HOVER_NAME);
	fprintf(file, " (link %d)\n", arc->link);
	html_percent(file, scale_utilisation(network, outcome, index));
	fputs(": ", file);
	html_rate(file, outcome->load[index]);
	fputs(" of ", file);
	html_rate(file, arc->rate);
}

/* Links shrink less than nodes do, and overload must show on a map of any size. */
static double arc_width(const struct map *map, const struct band *band)
{
	double width = (0.95 * map->radius + 0.9) * band->width;

	return band->overloaded ? fmax(width, 6.5) : width;
}

/* An arc has the half of its cable that it starts on. A one-way link goes on over the other. */
static void write_arc(FILE *file, const struct map *map, const struct outcome *outcome, int index)
{
	const struct arc *arc = &map->network->arcs.at[index];
	const struct band *band = scale_band(scale_utilisation(map->network, outcome, index));
	double width = arc_width(map, band);

	fputs("<path d=\"M", file);
	write_arrow(file, map->nodes[arc->from], map->middles[index], width);
	if (arc->back < 0) {
		fputs("ZM", file);
		write_arrow(file, map->middles[index], map->nodes[arc->to], width);
	}
	fputs("Z\"", file);
	scale_paint(file, band);
	fputs("><title>", file);
	write_figures(file, map->network, outcome, index);
	fputs("</title></path>\n", file);
}

/* The busiest come last, so that they lie on top. */
static void write_arcs(FILE *file, const struct map *map, const struct outcome *outcome)
{
	int *order = scale_rank(map->network, outcome);
	int count = map->network->arcs.count;

	fprintf(file, "<g class=\"arcs\" stroke-width=\"%.2f\">\n", fmax(map->radius / 6, 0.7));
	for (int i = count < MAP_MAX_ARCS ? count : MAP_MAX_ARCS; i--;)
		write_arc(file, map, outcome, order[i]);
	fputs("</g>\n", file);
	free(order);
}

static void write_nodes(FILE *file, const struct map *map)
{
	fprintf(file,
		"<g class=\"nodes\" fill=\"#fff\" stroke=\"#374151\" stroke-width=\"%.2f\">\n",
		map->radius / 4);
	for (int i = 0; i < map->network->nodes.count; i++) {
		fprintf(file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"><title>",
			creal(map->nodes[i]), cimag(map->nodes[i]), map->radius);
		html_text(file, map->network->nodes.at[i].name);
		fputs("</title></circle>\n", file);
	}
	fputs("</g>\n", file);
}

void map_write(FILE *file, const struct map *map, const struct outcome *outcome)
{
	fprintf(file,
		"<svg viewBox=\"0 0 %d %g\" stroke-linejoin=\"round\" role=\"img\""
		" aria-label=\"The load of each link under %s\">\n",
		MAP_WIDTH, map->height, outcome->method);
	write_arcs(file, map, outcome);
	write_nodes(file, map);
	labels_write(file, map);
	fputs("</svg>\n", file);
}
