// SPDX-License-Identifier: GPL-2.0
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "encoding.h"
#include "lib/report.h"
#include "lib/text.h"

#define BOM "\xef\xbb\xbf"
#define WESTERN "Windows-1252"
#define MAX_GROWTH 4 /* bytes of UTF-8 for one of any encoding */

static bool starts_with(const struct source *source, const char *bytes, size_t size)
{
	return source->size >= size && !memcmp(source->text, bytes, size);
}

static int refuse_containers(const struct source *source)
{
	if (starts_with(source, "PK\3\4", 4) || starts_with(source, "\xd0\xcf\x11\xe0", 4))
		return bad_usage(
			"this is a workbook or an archive; save the sheet as CSV, or unpack it");
	if (starts_with(source, "\x1f\x8b", 2))
		return bad_usage("this is compressed; unpack it with gunzip");
	return STATUS_DONE;
}

/* With no byte order mark, the zeros in the first characters tell. */
static const char *wide_encoding(const struct source *source)
{
	size_t zeros[2] = { 0 }, size = source->size < 256 ? source->size : 256;

	if (starts_with(source, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (starts_with(source, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	for (size_t i = 0; i < size; i++)
		zeros[i % 2] += !source->text[i];
	if (starts_with(source, "\xff\xfe", 2) || zeros[1] > zeros[0] + size / 8)
		return "UTF-16LE";
	if (starts_with(source, "\xfe\xff", 2) || zeros[0] > zeros[1] + size / 8)
		return "UTF-16BE";
	return NULL;
}

static bool is_utf8(const char *text, size_t size)
{
	const char *end = text + size;

	while (text < end && text_character(text))
		text += text_character(text);
	return text >= end;
}

/* Returns how much of the input it could not convert. A @mixed file keeps the lines that are UTF-8.
 */
static size_t convert_lines(iconv_t converter, char *in, size_t left, char **out, bool mixed)
{
	size_t room = MAX_GROWTH * left;

	while (left) {
		size_t line = mixed ? strcspn(in, "\n") + 1 : left;

		line = line < left ? line : left;
		left -= line;
		if (mixed && is_utf8(in, line)) {
			*out = mempcpy(*out, in, line);
			in += line;
		} else if (iconv(converter, &in, &line, out, &room) == (size_t)-1) {
			return line + left;
		}
	}
	return 0;
}

static int convert(struct source *source, const char *encoding)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *text, *out;
	size_t left;

	if ((intptr_t)converter == -1)
		return bad_usage("cannot read the encoding %s; save the file as UTF-8", encoding);
	text = zeroed(MAX_GROWTH * source->size + 1, 1);
	out = text;
	left = convert_lines(converter, source->text, source->size, &out,
			     !strcmp(encoding, WESTERN));
	iconv_close(converter);
	free(source->text);
	source->text = text;
	source->size = out - text;
	if (!left)
		return STATUS_DONE;
	source_locate(source, count_newlines(text, source->size) + 1);
	return bad_usage("this is neither UTF-8 nor %s; save the file as UTF-8", encoding);
}

/* Of bytes that are not UTF-8. Only XML says what they are. */
static const char *narrow_encoding(const char *text, char declared[32])
{
	const char *key = strncmp(text, "<?xml", 5) ? NULL : strstr(text, "encoding=");

	if (key && sscanf(key, "encoding=%*1[\"']%31[-_A-Za-z0-9]", declared) == 1 &&
	    strncasecmp(declared, "UTF", 3) != 0)
		return declared;
	return WESTERN;
}

/* Also drops byte order marks, which joined files have anywhere, and DOS's end-of-file mark. */
static void unify_lines(struct source *source)
{
	char *out = source->text;

	for (const char *in = source->text; *in; in++) {
		if (*in == BOM[0] && !strncmp(in, BOM, strlen(BOM)))
			in += strlen(BOM) - 1;
		else if (*in == '\r' && in[1] != '\n')
			*out++ = '\n';
		else if (*in != '\r' && *in != '\x1a')
			*out++ = *in;
	}
	*out = '\0';
	source->size = out - source->text;
}

int encoding_to_utf8(struct source *source)
{
	const char *wide = wide_encoding(source);
	int status = refuse_containers(source);
	char declared[32];

	if (!status && wide)
		status = convert(source, wide);
	if (status)
		return status;
	if (strlen(source->text) < source->size) {
		source_locate(source, count_newlines(source->text, strlen(source->text)) + 1);
		return bad_usage("this is not text, as it has a NUL; save the file as UTF-8");
	}
	unify_lines(source);
	if (is_utf8(source->text, source->size))
		return STATUS_DONE;
	return convert(source, narrow_encoding(source->text, declared));
}

static size_t length_among(const char *text, const char *const *characters)
{
	for (; *characters; characters++)
		if (*text == **characters && !strncmp(text, *characters, strlen(*characters)))
			return strlen(*characters);
	return 0;
}

char *tidy_spaces(char *text)
{
	static const char *const spaces[] = { " ",	"\t",	  "\n",	    "\r", "\u00a0",
					      "\u2009", "\u202f", "\u3000", NULL };
	static const char *const unseen[] = { "\u200b", "\u200e", "\u200f", "\u2060", NULL };
	char *out = text, *end = text;

	for (const char *in = text; *in;) {
		size_t space = length_among(in, spaces), skip = space ?: length_among(in, unseen);

		if (space && out > text)
			*out++ = ' ';
		in += skip;
		if (!skip) {
			*out++ = *in++;
			end = out;
		}
	}
	*end = '\0';
	return text;
}
