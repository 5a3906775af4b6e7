// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "branch.h"

void branches_join(branches_t *branches, int (*compare)(const void *left, const void *right))
{
	int kept = 0;

	if (branches->count)
		qsort(branches->at, branches->count, sizeof(*branches->at), compare);
	list_for_each(branch, branches) {
		if (kept && !compare(&branches->at[kept - 1], branch))
			branches->at[kept - 1].bandwidth += branch->bandwidth;
		else
			branches->at[kept++] = *branch;
	}
	branches->count = kept;
}

int branches_siblings(const branches_t *branches, int first)
{
	int end = first;

	while (end < branches->count && branches->at[end].to == branches->at[first].to)
		end++;
	return end - first;
}
