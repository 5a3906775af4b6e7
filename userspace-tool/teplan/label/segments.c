// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "segments.h"

struct segments *segments_new(void)
{
	struct segments *segments = zeroed(1, sizeof(*segments));

	list_add(&segments->all)->length = 0;
	return segments;
}

void segments_free(struct segments *segments)
{
	free(segments->all.at);
	free(segments->by_step.at);
	free(segments);
}

int segments_extend(const struct segments *segments, int segment, int step)
{
	const struct segment *all = segments->all.at;
	int child = all[segment].child;

	if (!segment)
		return step < segments->by_step.count ? segments->by_step.at[step] : 0;
	while (child && all[child].steps[all[segment].length] != step)
		child = all[child].sibling;
	return child;
}

static int add_child(struct segments *segments, int parent, const int *steps)
{
	int length = segments->all.at[parent].length + 1, sibling = segments->all.at[parent].child;
	int child = segments->all.count;

	*list_add(&segments->all) = (struct segment){ steps, length, .sibling = sibling };
	if (parent)
		return segments->all.at[parent].child = child;
	while (segments->by_step.count <= *steps)
		*list_add(&segments->by_step) = 0;
	return segments->by_step.at[*steps] = child;
}

void segments_add(struct segments *segments, const int *steps, int length)
{
	for (int i = 0, segment = 0; i < length; i++) {
		segment = segments_extend(segments, segment, steps[i]) ?:
				  add_child(segments, segment, steps);
		segments->all.at[segment].occurrences++;
	}
}
