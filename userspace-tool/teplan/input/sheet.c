// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/report.h"
#include "sheet.h"

static bool has(const struct sheet *sheet, enum role role)
{
	return sheet->columns[role] >= 0;
}

static void forget_columns(struct sheet *sheet)
{
	for (enum role role = 0; role < ROLE_NONE; role++)
		sheet->columns[role] = -1;
}

/* In "Left, Right, Capacity" the ends go without saying. */
static void presume_ends(struct sheet *sheet)
{
	bool rate_is_third = false;

	for (enum role role = 0; role < ROLE_NONE; role++) {
		if (role > ROLE_TO && has(sheet, role) && sheet->columns[role] < 2)
			return;
		rate_is_third |=
			role >= ROLE_CAPACITY && role <= ROLE_IN_UNITS && sheet->columns[role] == 2;
	}
	if (rate_is_third && sheet->columns[ROLE_FROM] <= 0 &&
	    (!has(sheet, ROLE_TO) || sheet->columns[ROLE_TO] == 1)) {
		sheet->columns[ROLE_FROM] = 0;
		sheet->columns[ROLE_TO] = 1;
	}
}

/* Routers too may be called "source" and "sink", but then a rate follows. */
static bool take_headings(struct sheet *sheet, const struct row *row)
{
	const struct table *table = &sheet->table;

	forget_columns(sheet);
	for (int column = 0; column < table_width(table, row) && column < SHEET_MAX_HEADINGS;
	     column++) {
		const char *heading = table_cell(table, row, column);
		enum role role = heading_role(heading);

		if (role == ROLE_NONE)
			continue;
		if (!has(sheet, role) ||
		    (role <= ROLE_TO && heading_is_vague(sheet_cell(sheet, row, role)) &&
		     !heading_is_vague(heading)))
			sheet->columns[role] = column;
	}
	presume_ends(sheet);
	return has(sheet, ROLE_FROM) && has(sheet, ROLE_TO) &&
	       !speed_is_valid(table_cell(table, row, sheet->columns[ROLE_TO] + 1));
}

static bool has_any_rate(const struct sheet *sheet)
{
	return has(sheet, ROLE_CAPACITY) || has(sheet, ROLE_TRAFFIC) || has(sheet, ROLE_RATE) ||
	       has(sheet, ROLE_IN_UNITS);
}

/* A title such as "From, January, To, March" loses to a later row that heads a rate too. */
static bool find_headings(struct sheet *sheet)
{
	const struct table *table = &sheet->table;

	for (int i = 0; i < table->rows.count && i <= TABLE_MAX_HEAD; i++) {
		if (!take_headings(sheet, &table->rows.at[i]) ||
		    (sheet->headings && !has_any_rate(sheet)))
			continue;
		sheet->headings = &table->rows.at[i];
		sheet->body = i + 1;
		if (has_any_rate(sheet))
			break;
	}
	return sheet->headings && take_headings(sheet, sheet->headings);
}

static int refuse_rival(struct sheet *sheet, enum role role)
{
	for (int column = sheet->columns[role] + 1;
	     has(sheet, role) && column < table_width(&sheet->table, sheet->headings) &&
	     column < SHEET_MAX_HEADINGS;
	     column++) {
		const char *heading = table_cell(&sheet->table, sheet->headings, column);

		if (heading_role(heading) == role)
			return bad_usage(
				"the columns \"%s\" and \"%s\" mean the same; rename or delete one",
				sheet_cell(sheet, sheet->headings, role), heading);
	}
	return STATUS_DONE;
}

/* Links may have no rates, and then --default-rate would hide a heading that was not understood. */
static void warn_of_stray_rates(const struct sheet *sheet)
{
	const struct table *table = &sheet->table;

	for (int column = 0;
	     sheet->body < table->rows.count && column < table_width(table, sheet->headings);
	     column++) {
		const char *heading = table_cell(table, sheet->headings, column);

		if (column > sheet->columns[ROLE_TO] &&
		    speed_is_valid(table_cell(table, sheet->headings + 1, column)) &&
		    heading_role(heading) == ROLE_NONE) {
			report("warning: no column gives the rates; if \"%.80s\" does, head it \"rate\"",
			       heading);
			return;
		}
	}
}

/* In "Demand, From, To, Rate" the first column only numbers the rows. */
static enum role choose_rate(const struct sheet *sheet, enum role own)
{
	enum role general = has(sheet, ROLE_RATE) ? ROLE_RATE : ROLE_IN_UNITS;
	bool comes_first = sheet->columns[own] < sheet->columns[ROLE_FROM] &&
			   sheet->columns[own] < sheet->columns[ROLE_TO];

	return has(sheet, own) && !(comes_first && has(sheet, general)) ? own : general;
}

static int choose_columns(struct sheet *sheet, bool of_links)
{
	enum role own = of_links ? ROLE_CAPACITY : ROLE_TRAFFIC;
	enum role other = of_links ? ROLE_TRAFFIC : ROLE_CAPACITY;
	enum role rate = choose_rate(sheet, own);
	enum role metric = has(sheet, ROLE_METRIC) ? ROLE_METRIC : ROLE_COST;

	if ((!has(sheet, rate) && has(sheet, other)) ||
	    (!of_links && !has(sheet, own) && has(sheet, ROLE_METRIC)))
		return bad_usage(
			"this file holds %s; give the topology first, and then the demands, or head the rates \"%s\"",
			of_links ? "demands" : "links", of_links ? "capacity" : "demand");
	if (!of_links && !has(sheet, rate))
		return bad_usage("no column gives the demands' rates; head one \"demand\"");
	if (refuse_rival(sheet, rate) || (of_links && refuse_rival(sheet, metric)))
		return STATUS_USAGE;
	if (!has(sheet, rate))
		warn_of_stray_rates(sheet);
	sheet->columns[ROLE_RATE] = sheet->columns[rate];
	sheet->columns[ROLE_METRIC] = of_links ? sheet->columns[metric] : -1;
	return STATUS_DONE;
}

static int presume_columns(struct sheet *sheet, bool of_links)
{
	const struct table *table = &sheet->table;
	const struct row *row = table->rows.at, *end = row + table->rows.count;

	while (row < end && (row->filled < 2 || table_is_aside(table, row)))
		row++;
	if (row == end)
		return bad_usage(
			"the format is not known; expected GML, GraphML, REPETITA, SNDlib, or CSV with the columns from, to and rate");
	forget_columns(sheet);
	sheet->columns[ROLE_FROM] = 0;
	sheet->columns[ROLE_TO] = 1;
	sheet->columns[ROLE_RATE] = 2;
	sheet->columns[ROLE_METRIC] = of_links ? 3 : -1;
	sheet->body = (int)(row - table->rows.at);
	source_locate(&sheet->reader->source, row->line);
	if (of_links && !*sheet_cell(sheet, row, ROLE_FROM))
		return refuse_swapped("a matrix, which can only be of demands");
	if (cell_is_blank(sheet_cell(sheet, row, ROLE_RATE)) ||
	    speed_is_valid(sheet_cell(sheet, row, ROLE_RATE)))
		return STATUS_DONE;
	return bad_usage(
		"\"%.80s\" is not a rate, and no row has headings that are known; head the columns from, to and rate",
		sheet_cell(sheet, row, ROLE_RATE));
}

/* "Gigabit ring" states none, but "Rates in Gbit" does. */
static bool states_unit(const char *title, struct unit *unit)
{
	const char *at = unit_find(title, unit);

	return at && (unit->per_second ||
		      (unit->spelt_out && at >= title + 3 && !strncasecmp(at - 3, "in ", 3)));
}

struct unit sheet_title_unit(const struct sheet *sheet, int end)
{
	const struct table *table = &sheet->table;
	struct unit unit;

	for (const struct row *row = table->rows.at; row < table->rows.at + end; row++)
		for (int column = 0; column < table_width(table, row); column++)
			if (states_unit(table_cell(table, row, column), &unit))
				return unit;
	return UNIT(1);
}

int sheet_read_rate(struct sheet *sheet, const char *what, const char *cell, struct unit unit,
		    double *rate)
{
	if (speed_read(what, cell, sheet->mark, unit, rate))
		return STATUS_USAGE;
	if (unit.scale == 1 && !unit.spelt_out && *rate > sheet->largest_bare &&
	    speed_is_bare(cell)) {
		sheet->largest_bare = *rate;
		sheet->bare_line = sheet->reader->source.line;
	}
	return STATUS_DONE;
}

void sheet_warn_of_bare_rates(struct sheet *sheet)
{
	if (sheet->largest_bare <= 0 || sheet->largest_bare >= 1e6)
		return;
	source_locate(&sheet->reader->source, sheet->bare_line);
	report("warning: %g has no unit, and is taken as bit/s; if that is wrong, add one such as (Mbit/s) to the heading",
	       sheet->largest_bare);
}

int sheet_find_columns(struct sheet *sheet, bool of_links)
{
	int status;

	if (!find_headings(sheet)) {
		status = presume_columns(sheet, of_links);
		sheet->unit = sheet_title_unit(sheet, sheet->body);
		return status;
	}
	source_locate(&sheet->reader->source, sheet->headings->line);
	status = choose_columns(sheet, of_links);
	sheet->unit = heading_unit(sheet_cell(sheet, sheet->headings, ROLE_RATE),
				   sheet_title_unit(sheet, sheet->body - 1));
	return status;
}

static unsigned int mark_shown(const char *cell)
{
	struct number number;

	return number_scan(cell, MARK_UNKNOWN, &number) ? 1U << number.shows : 0;
}

static unsigned int marks_shown(const struct sheet *sheet, const struct row *row, bool is_matrix)
{
	unsigned int shown = 0;

	if (is_matrix) {
		for (int column = 1; column < table_width(&sheet->table, row); column++)
			shown |= mark_shown(table_cell(&sheet->table, row, column));
		return shown;
	}
	for (enum role role = ROLE_CAPACITY; role < ROLE_NONE; role++)
		shown |= mark_shown(sheet_cell(sheet, row, role));
	return shown;
}

void sheet_settle_mark(struct sheet *sheet, bool is_matrix)
{
	unsigned int shown = 0;

	sheet_for_each_row(row, sheet)
		if (!table_is_aside(&sheet->table, row))
			shown |= marks_shown(sheet, row, is_matrix);
	shown &= ~(1U << MARK_UNKNOWN);
	if (shown == 1U << MARK_POINT)
		sheet->mark = MARK_POINT;
	else if (shown == 1U << MARK_COMMA)
		sheet->mark = MARK_COMMA;
	else if (!shown && sheet->table.separator == ',')
		sheet->mark = MARK_LIKELY_POINT;
}
