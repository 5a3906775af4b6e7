/* SPDX-License-Identifier: GPL-2.0 */
/* All that "teplan solve" works out, for the outputs to tell. */
#ifndef TE_DESIGN_H
#define TE_DESIGN_H

#include "label/tables.h"
#include "options.h"

struct design {
	const struct network *network;
	const struct options *options;
	struct plan plan;
	double *left_over;	    /* of each demand */
	struct outcome outcomes[3]; /* spf's, ecmp's, and the method's if it is neither */
	int outcome_count;
	const struct outcome *chosen;
	struct chains chains;
	struct path *detours; /* NULL unless it is protected, and not by tesigd */
	struct tables tables;
};

/* Returns an enum status. Free it either way. */
int design_init(struct design *design, const struct network *network,
		const struct options *options);
void design_free(struct design *design);

#endif
