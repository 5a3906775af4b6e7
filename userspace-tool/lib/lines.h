/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a text file as lines of words.
 *
 * A word that starts with "#" begins a comment, and a "\" at the end of a line
 * continues it. Lines end in LF, CRLF or CR. The text is UTF-8 or UTF-16,
 * but a comment may hold any byte but NUL.
 */
#ifndef TE_LINES_H
#define TE_LINES_H

#include <stdbool.h>
#include <stdio.h>

#define LINES_MAX_LENGTH 65536
#define LINES_MAX_SIZE (1ULL << 30)
#define LINES_CHUNK_SIZE 16384

struct lines {
	FILE *file;
	const char *name;
	unsigned long number; /* of the last line that was read */
	bool endless;	      /* a pipe may go on past the size of a file, and waits for answers */
	bool regular;	      /* so reading ahead cannot block */
	bool ended;	      /* the last line that was read has no line end */

	/* If set, it sees at least each line that has a "#", and the last, before comments are cut
	 * off. It returns an enum status.
	 */
	int (*inspect)(const struct lines *lines, const char *line, void *context);
	void *context;

	enum { LINES_UNKNOWN, LINES_BYTES, LINES_UTF16_LE, LINES_UTF16_BE } encoding;
	unsigned long long size;
	bool after_cr;

	/* What has been read from the file, as UTF-8. A NUL follows it. */
	char chunk[LINES_CHUNK_SIZE + 1];
	char *chunk_next, *chunk_end;

	size_t length;
	char text[LINES_MAX_LENGTH + 1];

	int count;
	char *words[LINES_MAX_LENGTH / 2 + 1];
};

/* "-" is standard input. Returns NULL after reporting why. */
struct lines *lines_open(const char *path);
/* The same for an open file, which is closed with the lines. */
struct lines *lines_from(FILE *file, const char *name);
void lines_close(struct lines *lines);

/* Reads the next line that has words, and points reports at it. At the end of the
 * file there are none. Returns an enum status.
 */
int lines_next(struct lines *lines);

#endif
