/* SPDX-License-Identifier: GPL-2.0 */
/* How load is shown: its bands, and which arcs have the most. */
#ifndef TE_MAP_SCALE_H
#define TE_MAP_SCALE_H

#include <stdio.h>

#include "teplan/plan.h"

struct band {
	double up_to;
	const char *name, *colour;
	double width; /* beside that of other bands */
	bool overloaded;
};

const struct band *scale_band(double utilisation);
/* The attributes of an SVG shape in that band. */
void scale_paint(FILE *file, const struct band *band);
void scale_write_legend(FILE *file);

double scale_utilisation(const struct network *network, const struct outcome *outcome, int arc);
/* The arcs, busiest first. The caller frees it. */
int *scale_rank(const struct network *network, const struct outcome *outcome);

#endif
