// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <string.h>

#include "html_text.h"
#include "lib/rate.h"
#include "lib/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"

/* Returns the bytes that it took. */
static size_t write_character(FILE *file, const char *text)
{
	size_t length = text_character(text) ?: 1;

	if (strchr("&<>\"'", *text))
		fprintf(file, "&#%d;", *text);
	else if (text_printable(text) || !strncmp(text, NO_BREAK_SPACE, 2))
		fwrite(text, 1, length, file);
	else
		fputs("\uFFFD", file);
	return length;
}

void html_text_cut(FILE *file, const char *text, int most)
{
	for (; *text; most--) {
		if (most == 1 && text[text_character(text) ?: 1]) {
			fputs("…", file);
			return;
		}
		text += write_character(file, text);
	}
}

void html_text(FILE *file, const char *text)
{
	html_text_cut(file, text, INT_MAX);
}

void html_name(FILE *file, const char *name)
{
	fputs("<bdi>", file);
	html_text(file, name);
	fputs("</bdi>", file);
}

void html_percent(FILE *file, double utilisation)
{
	fprintf(file, utilisation < 1e4 ? "%.1f%%" : "%.3g%%", 100 * utilisation);
}

void html_rate(FILE *file, double rate)
{
	char text[RATE_TEXT_SIZE];

	fputs(rate_text(rate, text), file);
}

void html_count(FILE *file, int count, const char *noun)
{
	fprintf(file, "%d %s%s", count, noun, count == 1 ? "" : "s");
}
