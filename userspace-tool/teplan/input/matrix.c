// SPDX-License-Identifier: GPL-2.0
/* Demands as a matrix, with their sources down the side and their targets across the top. */
#include <string.h>

#include "lib/report.h"
#include "sheet.h"

/* In a list the first cell is a node too, or a rate follows the two names. */
static bool is_top(const struct sheet *sheet, const struct row *row)
{
	const char *corner = table_cell(&sheet->table, row, 0);
	int nodes = 0;

	if (reader_knows_node(sheet->reader, corner) || speed_is_valid(corner) ||
	    table_is_aside(&sheet->table, row))
		return false;
	for (int column = 1; column < table_width(&sheet->table, row); column++) {
		const char *cell = table_cell(&sheet->table, row, column);

		if (reader_knows_node(sheet->reader, cell))
			nodes++;
		else if (speed_is_valid(cell))
			return false;
	}
	return nodes >= (*corner ? 2 : 1);
}

static bool names_a_node(const struct sheet *sheet, const struct row *row)
{
	for (int column = 0; column < table_width(&sheet->table, row); column++)
		if (reader_knows_node(sheet->reader, table_cell(&sheet->table, row, column)))
			return true;
	return false;
}

bool sheet_find_matrix(struct sheet *sheet)
{
	const struct table *table = &sheet->table;

	for (int i = 0; i < table->rows.count && i <= TABLE_MAX_HEAD; i++) {
		const struct row *row = &table->rows.at[i];

		if (is_top(sheet, row)) {
			sheet->headings = row;
			sheet->body = i + 1;
			return true;
		}
		if (row->filled > 2 && !table_is_aside(table, row) && names_a_node(sheet, row))
			break;
	}
	return false;
}

static bool is_sum(const struct sheet *sheet, const char *name)
{
	return cell_is_total(name) && !reader_knows_node(sheet->reader, name);
}

static int read_cell(struct sheet *sheet, const struct row *row, int column)
{
	const char *source = table_cell(&sheet->table, row, 0);
	const char *target = table_cell(&sheet->table, sheet->headings, column);
	const char *cell = table_cell(&sheet->table, row, column);
	struct reader *reader = sheet->reader;
	struct demand demand = { 0 };

	if (cell_is_blank(cell) || is_sum(sheet, source) || is_sum(sheet, target))
		return STATUS_DONE;
	/* A column of remarks, or a cross on the diagonal. */
	if ((!reader_knows_node(reader, target) || !strcmp(source, target)) &&
	    !speed_is_valid(cell))
		return STATUS_DONE;
	source_locate(&reader->source, row->line);
	if (!*source || !*target)
		return bad_usage("\"%.80s\" needs a node's name %s", cell,
				 *source ? "above it" : "on its left");
	source_locate(&reader->source, sheet->headings->line);
	if (reader_find_node(reader, target, &demand.to))
		return STATUS_USAGE;
	source_locate(&reader->source, row->line);
	if (reader_find_node(reader, source, &demand.from) ||
	    sheet_read_rate(sheet, "demand", cell, sheet->unit, &demand.bandwidth))
		return STATUS_USAGE;
	return reader_add_demand(reader, demand);
}

int sheet_read_matrix(struct sheet *sheet)
{
	const struct table *table = &sheet->table;

	sheet->unit = heading_unit(table_cell(table, sheet->headings, 0),
				   sheet_title_unit(sheet, sheet->body - 1));
	sheet_settle_mark(sheet, true);
	sheet_for_each_row(row, sheet) {
		if (table_is_aside(table, row))
			continue;
		for (int column = 1; column < table_width(table, row); column++)
			if (read_cell(sheet, row, column))
				return STATUS_USAGE;
	}
	return STATUS_DONE;
}
