// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/report.h"
#include "number.h"

#define DIGITS "0123456789"
#define MAX_LENGTH 80

/* A number's digits and marks, with a space for each mark that can only group. */
struct figures {
	char text[MAX_LENGTH + 1];
	size_t length;
};

static size_t group_mark_length(const char *at)
{
	size_t length = *at && strchr(" '_", *at) ? 1 : strncmp(at, "\u2019", 3) ? 0 : 3;

	return length && strspn(at + length, DIGITS) == 3 ? length : 0;
}

static const char *gather(const char *at, struct figures *figures)
{
	while (figures->length < MAX_LENGTH) {
		size_t group = figures->length ? group_mark_length(at) : 0;
		bool mark = (*at == '.' || *at == ',') && isdigit((unsigned char)at[1]);

		if (!group && !mark && !isdigit((unsigned char)*at))
			return figures->length ? at : NULL;
		figures->text[figures->length++] = (char)(group ? ' ' : *at);
		at += group ?: 1;
	}
	return NULL;
}

static bool reads_both_ways(const char *text)
{
	size_t before = strspn(text, DIGITS);

	return before >= 1 && before <= 3 && *text != '0' && strlen(text) == before + 4;
}

/* Returns the decimal mark among the figures, or NULL if they are a whole number. */
static const char *find_decimal(const char *text, enum mark mark, struct number *number)
{
	const char *point = strrchr(text, '.'), *comma = strrchr(text, ',');
	const char *last = point && (!comma || point > comma) ? point : comma;
	enum mark own = last == point ? MARK_POINT : MARK_COMMA;

	if (!last)
		return NULL;
	if (strchr(text, *last) != last) {
		number->shows = own == MARK_POINT ? MARK_COMMA : MARK_POINT;
		return NULL;
	}
	if (!reads_both_ways(text)) {
		number->shows = own;
		return last;
	}
	if (mark == MARK_LIKELY_POINT)
		mark = own == MARK_POINT ? MARK_POINT : MARK_UNKNOWN;
	number->ambiguous = mark == MARK_UNKNOWN;
	return mark == own ? last : NULL;
}

/* Writes the figures as C does. Fails if their groups are not thousands. */
static bool write_plain(const char *text, const char *decimal, char *plain)
{
	if (text != decimal && !isdigit((unsigned char)*text))
		return false;
	for (const char *at = text; *at; at++) {
		if (at == decimal)
			*plain++ = '.';
		else if (isdigit((unsigned char)*at))
			*plain++ = *at;
		else if (strspn(at + 1, DIGITS) != 3 || strspn(text, DIGITS) > 3)
			return false;
	}
	return true;
}

static size_t exponent_length(const char *at)
{
	size_t sign, digits;

	if (*at != 'e' && *at != 'E')
		return 0;
	sign = at[1] == '+' || at[1] == '-';
	digits = strspn(at + 1 + sign, DIGITS);
	return digits && digits <= 4 ? 1 + sign + digits : 0;
}

const char *number_scan(const char *text, enum mark mark, struct number *number)
{
	size_t minus = *text == '-' ? 1 : strncmp(text, "\u2212", 3) ? 0 : 3, exponent;
	char plain[MAX_LENGTH + sizeof("e+9999")] = "";
	struct figures figures = { 0 };
	const char *end = gather(text + minus + (*text == '+'), &figures);

	*number = (struct number){ 0 };
	if (!end)
		return NULL;
	/* Python writes 1.e+20, and Fortran "10." */
	end += *end == '.' && strspn(figures.text, DIGITS) == figures.length;
	exponent = exponent_length(end);
	if (exponent)
		mark = strchr(figures.text, ',') ? MARK_COMMA : MARK_POINT;
	if (!write_plain(figures.text, find_decimal(figures.text, mark, number), plain))
		return NULL;
	memcpy(plain + strlen(plain), end, exponent);
	number->value = strtold(plain, NULL);
	if (minus && number->value > 0)
		number->value = -number->value;
	return end + exponent;
}

int number_refuse_ambiguous(const char *what, const char *text)
{
	int before = (int)strcspn(text, ".,");
	const char *after = text + before + 1;

	return bad_usage(
		"%s \"%.40s\" can be read two ways; write %.*s%.3s for thousands, or %.*s.%.3s0 for a fraction",
		what, text, before, text, after, before, text, after);
}

int number_read(const char *what, const char *text, enum mark mark, double *value)
{
	struct number number;
	const char *end = number_scan(text, mark, &number);

	if (!end || *end || fabsl(number.value) > 1e300)
		return bad_usage("%s \"%.80s\" is not a number", what, text);
	if (number.ambiguous)
		return number_refuse_ambiguous(what, text);
	*value = (double)number.value;
	return STATUS_DONE;
}

int number_read_whole(const char *what, const char *text, int max, int *value)
{
	char *end;
	long whole = strtol(text, &end, 10);

	if (end == text || *end)
		return bad_usage("%s \"%.80s\" is not a whole number", what, text);
	if (whole < 0 || whole > max)
		return bad_usage("%s %.80s is out of range (0 to %d)", what, text, max);
	*value = (int)whole;
	return STATUS_DONE;
}
