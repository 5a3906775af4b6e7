/* SPDX-License-Identifier: GPL-2.0 */
/* Pointers, in the order of a key that each thing holds. Keys are compared as bytes. */
#ifndef TESIGD_BASE_TABLE_H
#define TESIGD_BASE_TABLE_H

#include <stddef.h>

#include "lib/list.h"

struct table {
	size_t offset, size; /* of the key */
	LIST(void *) items;
};

#define TABLE(type, member)                                                                   \
	{                                                                                     \
		.offset = offsetof(type, member), .size = sizeof(typeof(((type *)0)->member)) \
	}

/* The place of the first item whose key is not below @key. */
int table_place(const struct table *table, const void *key);
void *table_find(const struct table *table, const void *key);
/* The table must not have the key yet. */
void table_add(struct table *table, void *item);
void table_remove(struct table *table, const void *item);
/* Frees the items too. */
void table_clear(struct table *table);

/* NULL outside the table. */
static inline void *table_at(const struct table *table, int place)
{
	return place >= 0 && place < table->items.count ? table->items.at[place] : NULL;
}

static inline void *table_last(const struct table *table)
{
	return table_at(table, table->items.count - 1);
}

#define table_for_each(item, table) \
	for (int place_ = 0; ((item) = table_at(table, place_)); place_++)

/* From the end, so that the item may be removed. */
#define table_for_each_safe(item, table) \
	for (int place_ = (table)->items.count - 1; ((item) = table_at(table, place_)); place_--)

#endif
