// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "batch.h"
#include "error.h"

/* Returns @array with room for at least @needed elements, or NULL with @array untouched. */
static void *grow(void *array, size_t *capacity, size_t needed, size_t element_size)
{
	if (needed <= *capacity)
		return array;
	array = reallocarray(array, needed, 2 * element_size);
	if (array)
		*capacity = 2 * needed;
	return array;
}

char *batch_reserve(struct batch *batch, size_t size)
{
	size_t *offsets =
		grow(batch->offsets, &batch->max_count, batch->count + 1, sizeof(*offsets));
	char *bytes;

	if (!offsets)
		return NULL;
	batch->offsets = offsets;
	bytes = grow(batch->bytes, &batch->capacity, batch->size + size, 1);
	if (!bytes)
		return NULL;
	batch->bytes = bytes;
	return bytes + batch->size;
}

void batch_add(struct batch *batch, size_t size)
{
	batch->offsets[batch->count++] = batch->size;
	batch->size += size;
}

int batch_spoil(struct teplane *te)
{
	te->failure.error.request = (long)te->batch.count;
	if (!te->batch.failure.error.code)
		te->batch.failure = te->failure;
	return -te->failure.error.code;
}

int batch_check_open(struct teplane *te)
{
	return te->batch.open ? 0 : error_set(te, EBADFD, "No batch is open");
}

int teplane_batch_begin(struct teplane *te)
{
	if (te->batch.open)
		return error_set(te, EBUSY, "A batch is open already");
	te->batch.open = true;
	return 0;
}

size_t teplane_batch_count(const struct teplane *te)
{
	return te->batch.count;
}

int teplane_batch_remove(struct teplane *te, size_t request)
{
	int err = batch_check_open(te);

	if (err)
		return err;
	if (request >= te->batch.count || !batch_request(&te->batch, request)->nla_type)
		return error_set(te, ENOENT, "The batch has no such change");
	batch_request(&te->batch, request)->nla_type = TEPLANE_A_UNSPEC;
	return 0;
}

void teplane_batch_abort(struct teplane *te)
{
	free(te->batch.bytes);
	free(te->batch.offsets);
	te->batch = (struct batch){ 0 };
}
