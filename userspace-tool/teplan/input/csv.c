// SPDX-License-Identifier: GPL-2.0
/* Lists of links and of demands, a row for each. */
#include <ctype.h>
#include <string.h>

#include "lib/report.h"
#include "sheet.h"

typedef int row_reader(struct sheet *sheet, const struct row *row);

/* A unit may have the cell after its number, under no heading. */
static bool unit_follows(const struct sheet *sheet, const struct row *row, struct unit *unit)
{
	int column = sheet->columns[ROLE_RATE] + 1;

	return (!sheet->headings || !*table_cell(&sheet->table, sheet->headings, column)) &&
	       unit_is_all(table_cell(&sheet->table, row, column), unit);
}

static int read_rate(struct sheet *sheet, const struct row *row, const char *what, double *rate)
{
	const char *named = sheet_cell(sheet, row, ROLE_UNIT);
	struct unit unit = sheet->unit;

	if (*named && !unit_is_all(named, &unit))
		return bad_usage("unit \"%.80s\" is not known; write it like Mbit/s", named);
	if (!*named)
		unit_follows(sheet, row, &unit);
	return sheet_read_rate(sheet, what, sheet_cell(sheet, row, ROLE_RATE), unit, rate);
}

static int find_or_add(struct reader *reader, const char *name, int *node)
{
	const struct named *same = names_find(&reader->exact, name);
	const struct named *alike = same ?: names_find(&reader->any_case, name);

	*node = same ? same->first : reader->network->nodes.count;
	if (same)
		return STATUS_DONE;
	if (alike)
		report("warning: \"%s\" and \"%s\" are taken as two nodes; spell them alike if they are one",
		       reader->network->nodes.at[alike->first].name, name);
	return reader_add_node(reader, name);
}

static int read_end(struct sheet *sheet, const struct row *row, enum role end, int *node)
{
	const char *x = sheet_cell(sheet, row, end == ROLE_FROM ? ROLE_FROM_X : ROLE_TO_X);
	const char *y = sheet_cell(sheet, row, end == ROLE_FROM ? ROLE_FROM_Y : ROLE_TO_Y);

	if (find_or_add(sheet->reader, sheet_cell(sheet, row, end), node))
		return STATUS_USAGE;
	if (sheet->reader->network->nodes.at[*node].placed ||
	    (cell_is_blank(x) && cell_is_blank(y)))
		return STATUS_DONE;
	return reader_place_node(sheet->reader, *node, x, y);
}

static int read_link(struct sheet *sheet, const struct row *row)
{
	const char *metric = sheet_cell(sheet, row, ROLE_METRIC);
	struct link link = { .metric = 1 };
	struct unit unit;

	if (!sheet->headings && unit_follows(sheet, row, &unit))
		metric = table_cell(&sheet->table, row, sheet->columns[ROLE_METRIC] + 1);
	if (read_end(sheet, row, ROLE_FROM, &link.from) || read_end(sheet, row, ROLE_TO, &link.to))
		return STATUS_USAGE;
	if (!cell_is_blank(sheet_cell(sheet, row, ROLE_RATE)) &&
	    read_rate(sheet, row, "rate", &link.rate))
		return STATUS_USAGE;
	if (!cell_is_blank(metric) && number_read("metric", metric, sheet->mark, &link.metric))
		return STATUS_USAGE;
	return reader_add_link(sheet->reader, link);
}

static int read_demand(struct sheet *sheet, const struct row *row)
{
	struct demand demand = { 0 };

	if (reader_find_node(sheet->reader, sheet_cell(sheet, row, ROLE_FROM), &demand.from) ||
	    reader_find_node(sheet->reader, sheet_cell(sheet, row, ROLE_TO), &demand.to))
		return STATUS_USAGE;
	if (cell_is_blank(sheet_cell(sheet, row, ROLE_RATE)))
		return bad_usage("the demand has no rate; give it one, or 0");
	return read_rate(sheet, row, "demand", &demand.bandwidth) ?:
		       reader_add_demand(sheet->reader, demand);
}

static bool repeats_headings(const struct sheet *sheet, const struct row *row)
{
	for (enum role role = ROLE_FROM; sheet->headings && role <= ROLE_RATE; role++)
		if (strcmp(sheet_cell(sheet, row, role),
			   sheet_cell(sheet, sheet->headings, role)) != 0)
			return false;
	return sheet->headings;
}

/* Between commas, an unquoted 2,5 is two cells, and the row is then too long. */
static int refuse_split_number(const struct sheet *sheet, const struct row *row)
{
	const struct table *table = &sheet->table;
	int width = sheet->headings ? table_width(table, sheet->headings) :
				      3 + (sheet->columns[ROLE_METRIC] >= 0);

	if (table->separator != ',' || table_width(table, row) <= width)
		return STATUS_DONE;
	for (enum role role = ROLE_RATE; role < ROLE_NONE; role++) {
		const char *whole = sheet_cell(sheet, row, role);
		const char *rest = table_cell(table, row, sheet->columns[role] + 1);
		bool has_unit = speed_is_valid(rest) && !speed_is_bare(rest);

		if (*whole && !whole[strspn(whole, "-0123456789")] &&
		    isdigit((unsigned char)*rest) && (has_unit || *table_cell(table, row, width)))
			return bad_usage(
				"the row has more than %d cells; put \"%.40s,%.40s\" in quotes if it is one number, or else give every column a heading",
				width, whole, rest);
	}
	return STATUS_DONE;
}

static bool shares_a_name(const struct sheet *sheet, const struct row *a, const struct row *b)
{
	for (enum role end = ROLE_FROM; end <= ROLE_TO; end++)
		if (!strcasecmp(sheet_cell(sheet, a, end), sheet_cell(sheet, b, ROLE_FROM)) ||
		    !strcasecmp(sheet_cell(sheet, a, end), sheet_cell(sheet, b, ROLE_TO)))
			return true;
	return false;
}

/* "Prepared by, Anna": two words that are nowhere else, with empty lines between them and every
 * row that has a rate.
 */
static bool is_note(struct sheet *sheet, const struct row *row)
{
	bool has_rates = false;

	if (row->filled != 2 || sheet->notes_sought++ >= TABLE_MAX_HEAD ||
	    reader_knows_node(sheet->reader, sheet_cell(sheet, row, ROLE_FROM)))
		return false;
	sheet_for_each_row(other, sheet) {
		bool has_rate = speed_is_valid(sheet_cell(sheet, other, ROLE_RATE));

		if (other != row && shares_a_name(sheet, row, other))
			return false;
		if (has_rate && (long)other->line - row->line == other - row)
			return false;
		has_rates |= has_rate;
	}
	return has_rates;
}

static int read_row(struct sheet *sheet, const struct row *row, row_reader *read)
{
	const char *from = sheet_cell(sheet, row, ROLE_FROM), *to = sheet_cell(sheet, row, ROLE_TO);
	const char *rate = sheet_cell(sheet, row, ROLE_RATE);

	if (table_is_aside(&sheet->table, row) || repeats_headings(sheet, row))
		return STATUS_DONE;
	if (!*from && !*to && (unit_is_all(rate, &sheet->unit) || cell_is_blank(rate)))
		return STATUS_DONE;
	if (*from && *to && is_note(sheet, row)) {
		report("warning: the row looks like a title or a note, and is left out");
		return STATUS_DONE;
	}
	if (*from && *to)
		return refuse_split_number(sheet, row) ?: read(sheet, row);
	if (cell_is_total(from) || cell_is_total(to))
		return STATUS_DONE;
	if (row->filled > 1 || strpbrk(from, ",;|"))
		return bad_usage("the row has no \"%s\" node; fill it in, and check the separators",
				 *from ? "to" : "from");
	report("warning: the row has only one cell, and is left out");
	return STATUS_DONE;
}

static int read_list(struct sheet *sheet, row_reader *read)
{
	if (sheet_find_columns(sheet, read == read_link))
		return STATUS_USAGE;
	sheet_settle_mark(sheet, false);
	sheet_for_each_row(row, sheet) {
		source_locate(&sheet->reader->source, row->line);
		if (read_row(sheet, row, read))
			return STATUS_USAGE;
	}
	return STATUS_DONE;
}

static int read_sheet(struct reader *reader, row_reader *read)
{
	struct sheet sheet = { .reader = reader };
	int status = table_read(&sheet.table, &reader->source);

	if (!status && sheet.table.rows.count)
		status = read == read_demand && sheet_find_matrix(&sheet) ?
				 sheet_read_matrix(&sheet) :
				 read_list(&sheet, read);
	if (!status)
		sheet_warn_of_bare_rates(&sheet);
	table_free(&sheet.table);
	return status;
}

static int read_links(struct reader *reader)
{
	return read_sheet(reader, read_link);
}

static int read_demands(struct reader *reader)
{
	return read_sheet(reader, read_demand);
}

const struct format csv_format = { .read_topology = read_links, .read_demands = read_demands };
