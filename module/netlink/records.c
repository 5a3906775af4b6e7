// SPDX-License-Identifier: GPL-2.0
#include <linux/sizes.h>

#include "lib/memory.h"
#include "records.h"

/* It is empty, and in no list. */
struct te_chunk *te_chunk_alloc(int size)
{
	struct te_chunk *chunk = te_zalloc(struct_size(chunk, data, size));

	if (chunk)
		chunk->size = size;
	return chunk;
}

void te_chunks_free(struct list_head *chunks)
{
	struct te_chunk *chunk, *next;

	list_for_each_entry_safe(chunk, next, chunks, node) {
		kvfree(chunk);
		cond_resched();
	}
	INIT_LIST_HEAD(chunks);
}

int te_chunks_append(struct list_head *chunks, const struct nlattr *record)
{
	struct te_chunk *chunk = list_last_entry(chunks, struct te_chunk, node);
	int len = NLA_ALIGN(record->nla_len);

	if (list_empty(chunks) || chunk->len + len > chunk->size) {
		chunk = te_chunk_alloc(max_t(int, len, SZ_16K - sizeof(*chunk)));
		if (!chunk)
			return -ENOMEM;
		list_add_tail(&chunk->node, chunks);
	}
	memcpy(chunk->data + chunk->len, record, record->nla_len);
	chunk->len += len;
	return 0;
}

/* Returns the record that @inside points into and sets *@index to its place, or returns NULL. */
const struct nlattr *te_chunks_locate(const struct list_head *chunks, const void *inside,
				      u32 *index)
{
	const struct te_chunk *chunk;
	const struct nlattr *record;
	int left;

	*index = 0;
	list_for_each_entry(chunk, chunks, node) {
		te_chunk_for_each(record, chunk, left) {
			if (inside >= (void *)record && inside < (void *)record + record->nla_len)
				return record;
			++*index;
		}
		cond_resched();
	}
	return NULL;
}
