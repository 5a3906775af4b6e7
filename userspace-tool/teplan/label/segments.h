/* SPDX-License-Identifier: GPL-2.0 */
/* A trie of the runs of steps that occur in the paths. */
#ifndef TE_SEGMENTS_H
#define TE_SEGMENTS_H

#include "lib/list.h"

struct segment {
	const int *steps;
	int length;
	int occurrences;
	int tunnel; /* the caller's; 0 at first */
	int child, sibling;
};

/* Segment 0 is the empty one. */
struct segments {
	LIST(struct segment) all;
	LIST(int) by_step;
};

struct segments *segments_new(void);
void segments_free(struct segments *segments);

/* Counts each start of @steps, which must outlive the trie. */
void segments_add(struct segments *segments, const int *steps, int length);
/* The segment that is @segment and then @step, or 0. */
int segments_extend(const struct segments *segments, int segment, int step);

#endif
