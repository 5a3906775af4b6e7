/* SPDX-License-Identifier: GPL-2.0 */
/* Where a table has its links or demands, and how it writes their numbers. */
#ifndef TE_SHEET_H
#define TE_SHEET_H

#include "heading.h"
#include "reader.h"
#include "table.h"

#define SHEET_MAX_HEADINGS 256

struct sheet {
	struct reader *reader;
	struct table table;
	const struct row *headings; /* NULL if it has none */
	int body;		    /* the first row after the titles and headings */
	int columns[ROLE_NONE];	    /* -1 for those that it lacks */
	struct unit unit;	    /* of a bare number */
	enum mark mark;
	double largest_bare; /* of the rates for which nothing gives a unit */
	unsigned long bare_line;
	int notes_sought;
};

#define sheet_for_each_row(each, sheet)                                                \
	for (typeof((sheet)->headings)(each) = (sheet)->table.rows.at + (sheet)->body; \
	     (each) < (sheet)->table.rows.at + (sheet)->table.rows.count; (each)++)

static inline const char *sheet_cell(const struct sheet *sheet, const struct row *row,
				     enum role role)
{
	return table_cell(&sheet->table, row, sheet->columns[role]);
}

/* These return an enum status. The first leaves the rate in ROLE_RATE and the metric in
 * ROLE_METRIC, whatever their headings.
 */
int sheet_find_columns(struct sheet *sheet, bool of_links);
int sheet_read_matrix(struct sheet *sheet);
int sheet_read_rate(struct sheet *sheet, const char *what, const char *cell, struct unit unit,
		    double *rate);

/* Small bare numbers suggest a unit that the file gives in a way that is not understood. */
void sheet_warn_of_bare_rates(struct sheet *sheet);
bool sheet_find_matrix(struct sheet *sheet);
/* The unit that a title above row @end gives, as in "Traffic in Mbit/s", or else bit/s. */
struct unit sheet_title_unit(const struct sheet *sheet, int end);
/* From the numbers of the body that are in no column of names or notes. */
void sheet_settle_mark(struct sheet *sheet, bool is_matrix);

#endif
