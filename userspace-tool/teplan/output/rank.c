// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/list.h"
#include "rank.h"

static int compare(const void *left, const void *right, void *context)
{
	const int *a = left, *b = right;
	const double *scores = context;

	if (scores[*a] != scores[*b])
		return scores[*a] > scores[*b] ? -1 : 1;
	return *a - *b;
}

int *rank(double *scores, int count)
{
	int *order = zeroed(count, sizeof(*order));

	for (int i = 0; i < count; i++)
		order[i] = i;
	qsort_r(order, count, sizeof(*order), compare, scores);
	free(scores);
	return order;
}
