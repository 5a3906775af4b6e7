/* SPDX-License-Identifier: GPL-2.0 */
/* A router's file for tesigd. */
#ifndef TE_OUTPUT_SIGNALLING_H
#define TE_OUTPUT_SIGNALLING_H

#include <stdio.h>

#include "branch.h"
#include "site.h"

struct signalling {
	const struct design *design;
	branches_t *branches; /* for each node, by destination */
	double metric_scale;
};

/* Returns an enum status. Free it either way. */
int signalling_init(struct signalling *signalling, const struct design *design);
void signalling_free(struct signalling *signalling);

void signalling_write(FILE *file, const struct signalling *signalling, const struct site *site,
		      int node);

#endif
