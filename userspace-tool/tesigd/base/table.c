// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "table.h"

static int compare(const struct table *table, int place, const void *key)
{
	return memcmp((const char *)table->items.at[place] + table->offset, key, table->size);
}

int table_place(const struct table *table, const void *key)
{
	int low = 0, high = table->items.count;

	while (low < high) {
		int middle = (low + high) / 2;

		if (compare(table, middle, key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

void *table_find(const struct table *table, const void *key)
{
	int place = table_place(table, key);

	if (place == table->items.count || compare(table, place, key))
		return NULL;
	return table->items.at[place];
}

void table_add(struct table *table, void *item)
{
	int place = table_place(table, (const char *)item + table->offset);
	void **last = list_add(&table->items), **at = table->items.at + place;

	memmove(at + 1, at, (last - at) * sizeof(*at));
	*at = item;
}

void table_remove(struct table *table, const void *item)
{
	int place = table_place(table, (const char *)item + table->offset);
	void **at = table->items.at + place;

	memmove(at, at + 1, (--table->items.count - place) * sizeof(*at));
}

void table_clear(struct table *table)
{
	list_for_each(item, &table->items)
		free(*item);
	free(table->items.at);
	table->items.at = NULL;
	table->items.count = 0;
}
