/* SPDX-License-Identifier: GPL-2.0 */
/* Each router's labels. They are its own, and numbered from 1. */
#ifndef TE_TABLES_H
#define TE_TABLES_H

#include "chain.h"

/* Takes off the label that the packet came with, if any, and puts these on, the top one last. */
struct action {
	int arc; /* -1 to deliver */
	int count;
	int labels[CHAIN_MAX_DEPTH + 1];
};

struct entry {
	struct action action;
	bool is_detour;
};

struct tables {
	LIST(struct entry) * entries; /* for each node; the first is label 1 */
	struct action *ingress;	      /* for each path */
	struct action *detour; /* for each arc, to no arc if it has none; NULL without detours */
	int labels, detour_labels;
	int depth; /* of the deepest stack, with no detour */
};

/* @detours may be NULL. Returns an enum status. */
int tables_init(struct tables *tables, const struct network *network, const struct chains *chains,
		const struct path *detours);
void tables_free(struct tables *tables, const struct network *network);

#endif
