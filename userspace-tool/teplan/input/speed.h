/* SPDX-License-Identifier: GPL-2.0 */
/* Rates as network people write them. Unlike tc's, their "Mbps" is bits. */
#ifndef TE_SPEED_H
#define TE_SPEED_H

#include "number.h"

struct unit {
	double scale;	/* in bit/s */
	bool spelt_out; /* "Gbps", and not just "G" */
	bool per_second;
	bool ambiguous; /* people write "GB" for both bits and bytes */
};

#define UNIT(bits_per_second) ((struct unit){ .scale = (bits_per_second) })

/* Returns the end of the unit at @text, or NULL if there is none. */
const char *unit_scan(const char *text, struct unit *unit);
/* Finds the first unit in @text that follows no number. Returns its start, or NULL. */
const char *unit_find(const char *text, struct unit *unit);
/* Stores @unit only if @text is one and no more, though perhaps in brackets. */
bool unit_is_all(const char *text, struct unit *unit);

bool speed_is_valid(const char *text);
/* Valid, and with no unit. */
bool speed_is_bare(const char *text);
/* @bare is the unit of a number that has none, which is refused if its scale is 0. Returns an enum
 * status.
 */
int speed_read(const char *what, const char *text, enum mark mark, struct unit bare, double *rate);
/* The rate that a description such as "Leased OC-48" gives, or 0 unless it gives just one. */
double speed_in_label(const char *text);

#endif
