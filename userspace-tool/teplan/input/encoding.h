/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_ENCODING_H
#define TE_ENCODING_H

#include "source.h"

/* Turns the bytes that were read into the text that source.h promises. Returns an enum status. */
int encoding_to_utf8(struct source *source);

/* In place: makes every kind of space a plain one, drops those at the ends, and drops the
 * characters that have no width. Returns @text.
 */
char *tidy_spaces(char *text);

#endif
