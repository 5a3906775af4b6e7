// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "lib/print.h"
#include "lib/report.h"
#include "lib/text.h"
#include "show.h"
#include "tesigd/base/names.h"

int cursor_place(const struct cursor *cursor, const struct table *table)
{
	if (!cursor->has_key)
		return 0;
	return table_place(table, cursor->key) + !!table_find(table, cursor->key);
}

void *cursor_move(struct cursor *cursor, const struct table *table, int place)
{
	char *item = table_at(table, place);

	if (item)
		memcpy(cursor->key, item + table->offset, table->size);
	cursor->has_key |= !!item;
	return item;
}

void show_rate(const char *key, uint64_t rate)
{
	if (print_is_json())
		print_number(PRINT_KEYED, key, rate);
	else
		print_string(PRINT_KEYED, key, rate_name(rate));
}

void show_foreign(const char *key, struct span text)
{
	char *copy = must_have(strndup(text.size ? (const char *)text.at : "", text.size));

	for (char *at = copy; *at; at += text_printable(at))
		if (!text_printable(at))
			*at = '?';
	print_string(PRINT_BARE, key, copy);
	free(copy);
}

void show_reason(const char *reason)
{
	if (!*reason)
		return;
	print_detail_line();
	show_foreign("reason", span_of_text(reason));
}
