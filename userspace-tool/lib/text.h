/* SPDX-License-Identifier: GPL-2.0 */
/* Text that came from outside, and must stay text. */
#ifndef TE_TEXT_H
#define TE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* The length of the UTF-8 character at @text, or 0 if there is none. */
size_t text_character(const char *text);
/* The same, but 0 also for one that does not print. */
size_t text_printable(const char *text);
/* Writes what does not print as \xNN, so that @text cannot drive a terminal. */
void text_put(const char *text, FILE *file);

/* Of @count words, the one that @word is most likely a slip for, or NULL. */
const char *text_nearest(const char *word, const char *const *candidates, size_t count);

#endif
