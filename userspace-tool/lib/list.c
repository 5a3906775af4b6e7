// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "list.h"
#include "report.h"

void *zeroed(size_t count, size_t size)
{
	return must_have(calloc(count ?: 1, size));
}

/* The room is always a power of two, so it needs no field of its own. */
void *list_grow(void *array, int count, size_t size)
{
	if (!(count & (count - 1)))
		array = must_have(reallocarray(array, 2 * (size_t)count ?: 1, size));
	memset((char *)array + count * size, 0, size);
	return array;
}
