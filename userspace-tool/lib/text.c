// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "text.h"

#define MAX_WORD 32

static size_t decode(const char *text, uint32_t *code)
{
	static const uint32_t least[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;
	size_t length = (*bytes >= 0xc0) + (*bytes >= 0xe0) + (*bytes >= 0xf0) + 1;

	*code = *bytes;
	if (length == 1 || *bytes >= 0xf8)
		return *bytes < 0x80;
	*code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < least[length] || *code > 0x10ffff || (*code >= 0xd800 && *code < 0xe000))
		return 0;
	return length;
}

size_t text_character(const char *text)
{
	uint32_t code;

	return decode(text, &code);
}

size_t text_printable(const char *text)
{
	uint32_t code;
	size_t length = decode(text, &code);

	return code < ' ' || (code >= 0x7f && code <= 0xa0) || code == 0xfeff ? 0 : length;
}

void text_put(const char *text, FILE *file)
{
	while (*text) {
		size_t length = text_printable(text);

		if (length)
			fwrite(text, 1, length, file);
		else
			fprintf(file, "\\x%02x", (unsigned char)*text);
		text += length ?: 1;
	}
}

static size_t smaller(size_t a, size_t b)
{
	return a < b ? a : b;
}

static bool is_same(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest letters to add, drop, change or swap with their neighbour. */
static size_t distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, MAX_WORD), columns = strnlen(b, MAX_WORD);
	size_t cost[MAX_WORD + 1][MAX_WORD + 1];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = i + j;

			if (i && j)
				best = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
					       cost[i - 1][j - 1] + !is_same(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && is_same(a[i - 1], b[j - 2]) &&
			    is_same(a[i - 2], b[j - 1]))
				best = smaller(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

const char *text_nearest(const char *word, const char *const *candidates, size_t count)
{
	size_t length = strlen(word), best = length > 4 ? 3 : smaller(length, 2);
	const char *nearest = NULL, *longer = NULL;

	for (size_t i = 0; i < count; i++) {
		size_t slips = distance(word, candidates[i]);

		if (slips < best) {
			best = slips;
			nearest = candidates[i];
		}
		/* ip takes a word's first letters for the word. */
		if (!longer && length && !strncasecmp(word, candidates[i], length))
			longer = candidates[i];
	}
	return nearest ?: longer;
}
