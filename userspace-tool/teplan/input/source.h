/* SPDX-License-Identifier: GPL-2.0 */
/* A whole file as text: valid UTF-8 with no NUL, whose lines end in LF. */
#ifndef TE_SOURCE_H
#define TE_SOURCE_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/list.h"

#define SOURCE_MAX_MIB 64

struct source {
	const char *path;
	char *text;
	size_t size;

	size_t next;	    /* where the next line starts */
	unsigned long line; /* that reports name */
	LIST(char *) words;
};

/* Returns an enum status. @source is to be closed either way. */
int source_open(struct source *source, const char *path);
void source_close(struct source *source);

void source_locate(struct source *source, unsigned long line);
/* Cuts up the next line that has words, and points reports at it. A word that starts with "#"
 * begins a comment, and each of @marks is a word by itself. Returns false at the end of the file.
 */
bool source_next_words(struct source *source, const char *marks);

/* What follows any white space and "#" comments at @text. */
const char *skip_comments(const char *text);
unsigned long count_newlines(const char *text, size_t size);

#endif
