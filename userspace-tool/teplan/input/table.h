/* SPDX-License-Identifier: GPL-2.0 */
/* A CSV file as rows of cells, whichever separator it has. Empty rows are left out, and so are the
 * empty columns on the left.
 */
#ifndef TE_TABLE_H
#define TE_TABLE_H

#include "source.h"

#define TABLE_MAX_CELLS 20000000
#define TABLE_MAX_HEAD 100 /* rows before the headings */

struct row {
	unsigned int line;
	int first; /* in the table's cells */
	int width;
	int filled; /* how many cells are not empty */
};

struct table {
	char separator;
	int margin;
	LIST(struct row) rows;
	LIST(unsigned int) cells; /* offsets in the pool */
	char *pool;
};

/* Returns an enum status. @table is to be freed either way. */
int table_read(struct table *table, struct source *source);
void table_free(struct table *table);

static inline int table_width(const struct table *table, const struct row *row)
{
	return row->width - table->margin;
}

/* With its spaces tidied. A cell that the row lacks is empty, and so is column -1. */
const char *table_cell(const struct table *table, const struct row *row, int column);

/* A remark, a rule, or a spreadsheet's sum. */
bool table_is_aside(const struct table *table, const struct row *row);
bool cell_is_total(const char *cell);
/* Empty, or what people and programs write for "none". */
bool cell_is_blank(const char *cell);

#endif
