/* SPDX-License-Identifier: GPL-2.0 */
/* A few candidate paths for each demand, and quick ways to choose among them within capacity. */
#ifndef TE_CHOICES_H
#define TE_CHOICES_H

#include "method.h"

struct choice {
	int demand;
	int first, end; /* its demand's choices, the shortest first */
	struct path path;
	double least; /* that it may carry, if it carries anything */
	double bandwidth;
};

struct choices {
	const struct network *network;
	LIST(struct choice) all;
	double *room; /* on each arc */
	int *paths;   /* in use, on each arc */
};

/* False if time ran out. */
bool choices_init(struct choices *choices, const struct network *network,
		  const struct method_settings *settings);
void choices_free(struct choices *choices);

void choices_carry(struct choices *choices, struct choice *choice, double bandwidth);
/* The most paths on an arc. */
int choices_crowd(const struct choices *choices);

/* Finds room for what each demand lacks, and for what is on paths under their least. */
bool choices_complete(struct choices *choices);
/* Moves paths off the most crowded arcs, and then to shorter ways that are no more crowded. */
void choices_polish(struct choices *choices);

#endif
