// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lines.h"
#include "report.h"

#define BLANKS " \t\f\v"
#define UTF8_BOM "\xef\xbb\xbf"
#define UTF8_NO_BREAK_SPACE "\xc2\xa0"
#define UTF8_MAX_LENGTH 4

static int refuse_size(const char *name)
{
	return bad_usage("%s is larger than %llu GiB", name, LINES_MAX_SIZE >> 30);
}

struct lines *lines_from(FILE *file, const char *name)
{
	struct lines *lines = must_have(calloc(1, sizeof(*lines)));
	struct stat status;

	lines->file = file;
	lines->name = name;
	lines->chunk_next = lines->chunk;
	lines->chunk_end = lines->chunk;
	lines->regular = !fstat(fileno(file), &status) && S_ISREG(status.st_mode);
	if (lines->regular && (unsigned long long)status.st_size > LINES_MAX_SIZE) {
		refuse_size(lines->name);
		lines_close(lines);
		return NULL;
	}
	return lines;
}

struct lines *lines_open(const char *path)
{
	FILE *file;

	if (!strcmp(path, "-"))
		return lines_from(stdin, "stdin");
	file = fopen(path, "re");
	if (file)
		return lines_from(file, path);
	report("cannot open %s: %s", path, strerror(errno));
	return NULL;
}

void lines_close(struct lines *lines)
{
	report_locate(NULL, 0);
	if (lines->file != stdin)
		fclose(lines->file);
	free(lines);
}

/* Neither byte of a UTF-16 mark occurs in UTF-8. With no mark, a command starts with half a NUL. */
static int detect_encoding(struct lines *lines)
{
	int first = getc(lines->file), second = getc(lines->file);

	lines->encoding = LINES_BYTES;
	if (first == 0xff || first == 0xfe) {
		lines->encoding = first == 0xff ? LINES_UTF16_LE : LINES_UTF16_BE;
		return second == (first ^ 1) ? STATUS_DONE :
					       bad_usage("%s is not a text file", lines->name);
	}
	if (!first || !second)
		lines->encoding = first ? LINES_UTF16_LE : LINES_UTF16_BE;
	ungetc(second, lines->file);
	ungetc(first, lines->file);
	return STATUS_DONE;
}

/* A byte, or a unit of UTF-16. Half a unit reads as NUL, which is refused. */
static int read_unit(struct lines *lines)
{
	int first = getc_unlocked(lines->file), second;

	lines->size += lines->encoding == LINES_BYTES ? 1 : 2;
	if (lines->encoding == LINES_BYTES || first == EOF)
		return first;
	second = getc_unlocked(lines->file);
	if (second == EOF)
		return 0;
	return lines->encoding == LINES_UTF16_LE ? second << 8 | first : first << 8 | second;
}

static int read_character(struct lines *lines)
{
	int c = read_unit(lines), low;

	if (c < 0xd800 || c >= 0xdc00)
		return c;
	low = read_unit(lines);
	return low >= 0xdc00 && low < 0xe000 ? 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff)) : 0;
}

/* Stops at a line's end, as a pipe may have no more until that line has been answered. */
static char *decode(struct lines *lines)
{
	char *end = lines->chunk;
	int c = 0;

	while (c != '\n' && c != '\r' && end <= lines->chunk + LINES_CHUNK_SIZE - UTF8_MAX_LENGTH &&
	       (c = read_character(lines)) != EOF) {
		int more = lines->encoding == LINES_BYTES ?
				   0 :
				   (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);

		*end++ = (char)(more ? 0xff80 >> more | c >> 6 * more : c);
		while (more--)
			*end++ = (char)(0x80 | (c >> 6 * more & 0x3f));
	}
	return end;
}

static int read_chunk(struct lines *lines)
{
	if (lines->encoding == LINES_BYTES && (lines->regular || !lines->endless)) {
		size_t size = fread(lines->chunk, 1, LINES_CHUNK_SIZE, lines->file);

		lines->size += size;
		lines->chunk_end = lines->chunk + size;
	} else {
		lines->chunk_end = decode(lines);
	}
	*lines->chunk_end = '\0';
	lines->chunk_next = lines->chunk;
	lines->ended = lines->chunk_end == lines->chunk;
	if (ferror(lines->file))
		return bad_usage("cannot read the file: %s", strerror(errno));
	if (!lines->endless && lines->size > LINES_MAX_SIZE + 1)
		return refuse_size("the file");
	return STATUS_DONE;
}

static int refuse_nul(const struct lines *lines)
{
	if (lines->encoding != LINES_BYTES && feof(lines->file) &&
	    lines->chunk_next == lines->chunk_end)
		return bad_usage(
			"the file was cut short inside a character; save or copy it again");
	return bad_usage("this is not text; save the file as UTF-8");
}

/* Appends the file's next line to the text. */
static int append_line(struct lines *lines)
{
	for (;;) {
		size_t length = strcspn(lines->chunk_next, "\r\n");
		char *stop = lines->chunk_next + length;
		bool ends_crlf = lines->after_cr && !length && *stop == '\n';

		if (lines->length + length > LINES_MAX_LENGTH)
			return bad_usage("the line is longer than %d bytes", LINES_MAX_LENGTH);
		memcpy(lines->text + lines->length, lines->chunk_next, length);
		lines->length += length;
		lines->text[lines->length] = '\0';

		if (stop == lines->chunk_end) {
			int status = read_chunk(lines);

			lines->after_cr &= !length;
			if (status || lines->ended)
				return status;
			continue;
		}
		lines->chunk_next = stop + 1;
		lines->after_cr = *stop == '\r';
		if (!ends_crlf)
			return *stop ? STATUS_DONE : refuse_nul(lines);
	}
}

static void blank_out(char *text, const char *sequence)
{
	while ((text = strstr(text, sequence)))
		memset(text, ' ', strlen(sequence));
}

/* Cuts the comment and blanks off @line, which ends the text. True if the line goes on. */
static bool trim(struct lines *lines, char *line)
{
	char *end = line;

	while (*end && !(*end == '#' && (end == line || strchr(BLANKS, end[-1]))))
		end++;
	while (end > line && strchr(BLANKS, end[-1]))
		end--;
	*end = '\0';
	lines->length = end - lines->text;
	if (end == line || end[-1] != '\\')
		return false;
	end[-1] = ' ';
	return true;
}

/* Reads a line of any kind, with its continuations. */
static int read_line(struct lines *lines)
{
	char *line, *rest = lines->text, *word;

	report_locate(lines->name, lines->number + 1);
	lines->length = 0;
	do {
		line = lines->text + lines->length;
		lines->number++;
		if (append_line(lines))
			return STATUS_USAGE;
		/* Joined files have marks in the middle, and web pages have spaces that are none.
		 */
		blank_out(line, UTF8_BOM);
		blank_out(line, UTF8_NO_BREAK_SPACE);
		if (lines->inspect && lines->inspect(lines, line, lines->context))
			return STATUS_USAGE;
	} while (trim(lines, line) && !lines->ended);

	while ((word = strtok_r(rest, BLANKS, &rest)))
		lines->words[lines->count++] = word;
	return STATUS_DONE;
}

/* The bytes that only read_line() can deal with. The last two can begin a mark or an odd space. */
static const bool is_special[UCHAR_MAX + 1] = {
	[0 ... ' '] = true, ['#'] = true, ['\\'] = true, [0xef] = true, [0xc2] = true,
};

/* Nearly every line of a long file is only words and spaces, and lies whole in the chunk. Such a
 * line is split where it is, in one pass. Any other is left as it was.
 */
static bool read_plain_line(struct lines *lines)
{
	char **word = lines->words, *at = lines->chunk_next;

	for (;; at++) {
		if (!is_special[(unsigned char)*at]) {
			*word++ = at;
			while (!is_special[(unsigned char)*++at])
				;
		}
		if (*at != ' ')
			break;
		*at = '\0';
	}
	if (*at != '\n' || lines->after_cr) {
		while (at > lines->chunk_next)
			if (!*--at)
				*at = ' ';
		return false;
	}
	*at = '\0';
	lines->chunk_next = at + 1;
	lines->count = (int)(word - lines->words);
	report_locate(lines->name, ++lines->number);
	return true;
}

int lines_next(struct lines *lines)
{
	int status = lines->encoding ? STATUS_DONE : detect_encoding(lines);

	lines->count = 0;
	while (!status && !lines->count && !lines->ended)
		status = read_plain_line(lines) ? STATUS_DONE : read_line(lines);
	return status;
}
