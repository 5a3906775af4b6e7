// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "map_scale.h"
#include "rank.h"

/* A link that a solver fills exactly is not overloaded. */
#define ROUNDING 1e-6

/* Each is darker and wider than the last, and overload has an outline, so none relies on hue. */
static const struct band bands[] = {
	{ 0, "Idle", "#cfd3d9", 0.45, false },		 { 0.25, "To 25%", "#a5d5ea", 0.7, false },
	{ 0.5, "To 50%", "#62b0dc", 0.8, false },	 { 0.75, "To 75%", "#2f80c4", 0.9, false },
	{ 0.9, "To 90%", "#1c4d9e", 1, false },		 { 1, "To 100%", "#171a54", 1.1, false },
	{ INFINITY, "Over 100%", "#ff6a1a", 1.5, true },
};

#define BANDS_END (bands + sizeof(bands) / sizeof(*bands))

const struct band *scale_band(double utilisation)
{
	const struct band *band = bands;

	while (utilisation > band->up_to * (1 + ROUNDING))
		band++;
	return band;
}

void scale_paint(FILE *file, const struct band *band)
{
	fprintf(file, " fill=\"%s\"%s", band->colour,
		band->overloaded ? " stroke=\"#5c1400\"" : "");
}

void scale_write_legend(FILE *file)
{
	fputs("<ul id=\"legend\">\n", file);
	for (const struct band *band = bands; band < BANDS_END; band++) {
		double half = 3.5 * band->width;

		fprintf(file,
			"<li><svg width=\"32\" height=\"14\" aria-hidden=\"true\">"
			"<polygon points=\"1,%.1f 24,%.1f 31,7 24,%.1f 1,%.1f\"",
			7 - half, 7 - half, 7 + half, 7 + half);
		scale_paint(file, band);
		fprintf(file, "/></svg>%s</li>\n", band->name);
	}
	fputs("</ul>\n", file);
}

double scale_utilisation(const struct network *network, const struct outcome *outcome, int arc)
{
	return outcome->load[arc] / network->arcs.at[arc].rate;
}

int *scale_rank(const struct network *network, const struct outcome *outcome)
{
	double *scores = zeroed(network->arcs.count, sizeof(*scores));

	for (int i = 0; i < network->arcs.count; i++)
		scores[i] = scale_utilisation(network, outcome, i);
	return rank(scores, network->arcs.count);
}
