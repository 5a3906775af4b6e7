// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lines.h"
#include "report.h"

#define BLANKS " \t\f\v"
#define UTF8_BOM "\xef\xbb\xbf"
#define UTF8_NO_BREAK_SPACE "\xc2\xa0"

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
	if (!fstat(fileno(file), &status) && (unsigned long long)status.st_size > LINES_MAX_SIZE) {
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

	lines->started = true;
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

/* Each kind of line end reads as one LF. */
static int read_character(struct lines *lines)
{
	int c = read_unit(lines);

	if (c == '\n' && lines->after_cr)
		c = read_unit(lines);
	lines->after_cr = c == '\r';
	if (lines->after_cr)
		return '\n';
	if (c >= 0xd800 && c < 0xdc00) {
		int low = read_unit(lines);

		return low >= 0xdc00 && low < 0xe000 ?
			       0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff)) :
			       0;
	}
	return c;
}

static int append(struct lines *lines, int c)
{
	size_t more =
		lines->encoding == LINES_BYTES ? 0 : (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);

	if (!c)
		return bad_usage("this is not text; save the file as UTF-8");
	if (lines->length + more >= LINES_MAX_LENGTH)
		return bad_usage("the line is longer than %d bytes", LINES_MAX_LENGTH);
	lines->text[lines->length++] = (char)(more ? 0xff80 >> more | c >> 6 * more : c);
	while (more--)
		lines->text[lines->length++] = (char)(0x80 | (c >> 6 * more & 0x3f));
	return STATUS_DONE;
}

static void blank_out(char *text, const char *sequence)
{
	while ((text = strstr(text, sequence)))
		memset(text, ' ', strlen(sequence));
}

/* Cuts the comment and blanks off what was read since @start. True if the line goes on. */
static bool trim(struct lines *lines, size_t start)
{
	char *text = lines->text + start;
	size_t end = 0;

	lines->text[lines->length] = '\0';
	/* Joined files have marks in the middle, and web pages have spaces that are none. */
	blank_out(text, UTF8_BOM);
	blank_out(text, UTF8_NO_BREAK_SPACE);
	while (text[end] && !(text[end] == '#' && (!end || strchr(BLANKS, text[end - 1]))))
		end++;
	while (end && strchr(BLANKS, text[end - 1]))
		end--;
	text[end] = '\0';
	lines->length = start + end;
	if (!end || text[end - 1] != '\\')
		return false;
	text[end - 1] = ' ';
	return true;
}

static int read_line(struct lines *lines)
{
	size_t start;
	int c;

	report_locate(lines->name, lines->number + 1);
	lines->length = 0;
	do {
		start = lines->length;
		lines->number++;
		while ((c = read_character(lines)) != '\n' && c != EOF)
			if (append(lines, c))
				return STATUS_USAGE;
		if (ferror(lines->file))
			return bad_usage("cannot read the file: %s", strerror(errno));
		if (!lines->endless && lines->size > LINES_MAX_SIZE + 1)
			return refuse_size("the file");
	} while (trim(lines, start) && c != EOF);
	return STATUS_DONE;
}

int lines_next(struct lines *lines)
{
	int status = lines->started ? STATUS_DONE : detect_encoding(lines);

	lines->count = 0;
	while (!status && !lines->count && !feof(lines->file)) {
		char *rest = lines->text, *word;

		status = read_line(lines);
		while (!status && (word = strtok_r(rest, BLANKS, &rest)))
			lines->words[lines->count++] = word;
	}
	return status;
}
