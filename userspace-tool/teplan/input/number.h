/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers with a decimal point or comma, and with their thousands grouped or not. */
#ifndef TE_NUMBER_H
#define TE_NUMBER_H

#include <stdbool.h>

/* What is known of a file's decimal mark. It decides only numbers such as 1.234 and 1,234. */
enum mark {
	MARK_UNKNOWN,
	MARK_LIKELY_POINT, /* settles 1.234, but not 1,234 */
	MARK_POINT,
	MARK_COMMA,
};

struct number {
	long double value; /* so that a unit scales it with no rounding that a double would show */
	enum mark shows;   /* the decimal mark that it proves */
	bool ambiguous;
};

/* Returns the end of the number at @text, or NULL if there is none. */
const char *number_scan(const char *text, enum mark mark, struct number *number);

/* These report a failure, calling the value @what, and return an enum status. */
int number_read(const char *what, const char *text, enum mark mark, double *value);
int number_read_whole(const char *what, const char *text, int max, int *value);
int number_refuse_ambiguous(const char *what, const char *text);

#endif
