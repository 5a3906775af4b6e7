/* SPDX-License-Identifier: GPL-2.0 */
/* What the daemon's listings have in common. */
#ifndef TESIGD_CORE_SHOW_H
#define TESIGD_CORE_SHOW_H

#include "protocol.h"
#include "tesigd/base/table.h"

/* The place after the item that the cursor was last moved to, even if that has gone. */
int cursor_place(const struct cursor *cursor, const struct table *table);
/* Returns the item at @place, or NULL past the end. */
void *cursor_move(struct cursor *cursor, const struct table *table, int place);

static inline void *cursor_next(struct cursor *cursor, const struct table *table)
{
	return cursor_move(cursor, table, cursor_place(cursor, table));
}

void show_rate(const char *key, uint64_t rate);
/* On a line of its own, unless it is empty. */
void show_reason(const char *reason);
/* Text from another router, with "?" for each byte that does not print. */
void show_foreign(const char *key, struct span text);

#endif
