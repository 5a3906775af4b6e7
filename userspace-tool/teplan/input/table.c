// SPDX-License-Identifier: GPL-2.0
#include <csv.h>
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "encoding.h"
#include "lib/report.h"
#include "table.h"

#define SAMPLE_ROWS (2 * TABLE_MAX_HEAD)

struct parse {
	struct table *table;
	size_t used;	/* of the pool */
	struct row row; /* so far; its line is 0 until it starts */
	int margin;
};

static void end_cell(void *text, size_t length, void *data)
{
	struct parse *parse = data;
	struct table *table = parse->table;
	char *cell = table->pool + parse->used;

	if (length)
		memcpy(cell, text, length);
	cell[length] = '\0';
	tidy_spaces(cell);
	if ((!*cell && table->separator == ' ') || table->cells.count > TABLE_MAX_CELLS)
		return;
	*list_add(&table->cells) = parse->used;
	parse->used += strlen(cell) + 1;
	if (*cell && !parse->row.filled++ && parse->row.width < parse->margin)
		parse->margin = parse->row.width;
	parse->row.width++;
}

static void end_row(int terminator, void *data)
{
	struct parse *parse = data;
	struct table *table = parse->table;

	(void)terminator;
	if (parse->row.filled)
		*list_add(&table->rows) = parse->row;
	else
		table->cells.count = parse->row.first;
	parse->row = (struct row){ .first = table->cells.count };
}

/* Feeds libcsv a line at a time, as it counts none. Returns the line of a quote left open, or 0. */
static unsigned int parse_rows(struct table *table, const char *text, unsigned int line,
			       int max_rows)
{
	struct parse parse = { .table = table, .margin = INT_MAX };
	size_t size = strlen(text);
	struct csv_parser parser;
	bool open;

	table->pool = zeroed(size + 2, 1);
	csv_init(&parser, CSV_REPALL_NL);
	csv_set_delim(&parser, table->separator);
	/* It grows its buffer by a fixed step, which is quadratic unless one step is enough. */
	csv_set_blk_size(&parser, size + 2);
	for (; *text && table->rows.count < max_rows; line++) {
		size_t length = strcspn(text, "\n");

		parse.row.line = parse.row.line ?: line;
		if (csv_parse(&parser, text, length, end_cell, end_row, &parse) != length)
			must_have(NULL);
		csv_parse(&parser, "\n", 1, end_cell, end_row, &parse);
		text += length + (text[length] != '\0');
	}
	open = parse.row.line;
	csv_free(&parser);
	table->margin = table->rows.count ? parse.margin : 0;
	return open ? parse.row.line : 0;
}

/* How well @separator cuts the first rows into two names and a number: 0 if it does not. */
static int fitness(const char *text, char separator)
{
	struct table table = { .separator = separator };
	int score = 0;

	parse_rows(&table, text, 1, SAMPLE_ROWS);
	list_for_each(row, &table.rows)
		if (row->filled > 1 && !table_is_aside(&table, row))
			score += row->filled > 2 ? 3 : 2;
	table_free(&table);
	return score;
}

/* Commas are also in names and numbers, so they lose a tie. Spaces are in nearly anything. */
static char guess_separator(const char *text)
{
	int best = 0, by_spaces = fitness(text, ' ');
	char separator = ',';

	for (const char *candidate = "\t;|,"; *candidate; candidate++) {
		int score = fitness(text, *candidate);

		if (score > best) {
			best = score;
			separator = *candidate;
		}
	}
	return (char)(by_spaces > 4 * best ? ' ' : separator);
}

int table_read(struct table *table, struct source *source)
{
	const char *text = source->text, *hint = text + (*text == '"');
	bool told = !strncasecmp(hint, "sep=", 4) && hint[4] && hint[4] != '\n' && isascii(hint[4]);
	unsigned int open_quote;

	if (told)
		text += strcspn(text, "\n");
	*table = (struct table){ .separator = (char)(told ? hint[4] : guess_separator(text)) };
	open_quote = parse_rows(table, text, 1, INT_MAX);
	if (table->cells.count > TABLE_MAX_CELLS)
		return bad_usage("more cells than the limit of %d", TABLE_MAX_CELLS);
	if (!open_quote)
		return STATUS_DONE;
	source_locate(source, open_quote);
	return bad_usage("a quote is never closed; end the cell with \", and double any within it");
}

void table_free(struct table *table)
{
	free(table->rows.at);
	free(table->cells.at);
	free(table->pool);
}

const char *table_cell(const struct table *table, const struct row *row, int column)
{
	if (column < 0 || column >= table_width(table, row))
		return "";
	return table->pool + table->cells.at[row->first + table->margin + column];
}

static bool is_among(const char *cell, const char *const *words)
{
	while (*words && strcasecmp(cell, *words) != 0)
		words++;
	return *words;
}

bool cell_is_total(const char *cell)
{
	static const char *const words[] = { "total", "total:",	  "totals", "grand total",
					     "sum",   "subtotal", NULL };

	return is_among(cell, words) || !strncasecmp(cell, "total ", 6);
}

bool cell_is_blank(const char *cell)
{
	static const char *const words[] = { "",     "-",    "--",	"\u2013", "\u2014",
					     "?",    "n/a",  "#n/a",	"na",	  "nan",
					     "none", "null", "unknown", "tbd",	  NULL };

	return is_among(cell, words);
}

bool table_is_aside(const struct table *table, const struct row *row)
{
	const char *first = table_cell(table, row, 0);

	/* "#12" and "#1 Core" are nodes. */
	if (*first == '#')
		return !isdigit((unsigned char)first[1]);
	if (strlen(first) >= 3 && !first[strspn(first, "-=:+")])
		return true;
	return cell_is_total(first) && cell_is_blank(table_cell(table, row, 1));
}
