// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ifname.h"
#include "report.h"
#include "text.h"

const char *format_ifname(const char *name, bool quoted, char word[IFNAME_WORD_SIZE])
{
	char *end = word;

	for (const char *at = name; *at;) {
		bool is_syntax = (*at == '#' && at == name) || !strcmp(at, "\\");
		size_t length = quoted ? text_character(at) : text_printable(at);

		if (!length || (is_syntax && !quoted)) {
			end += sprintf(end, "/x%02x", (unsigned char)*at++);
		} else {
			end = mempcpy(end, at, length);
			at += length;
		}
	}
	*end = '\0';
	return word;
}

static bool is_escape(const char *text)
{
	return !strncmp(text, "/x", 2) && isxdigit((unsigned char)text[2]) &&
	       isxdigit((unsigned char)text[3]);
}

int parse_ifname(char *word)
{
	char name[IFNAMSIZ + 1] = "";
	size_t length = 0;

	for (const char *at = word; *at && length < IFNAMSIZ; at += is_escape(at) ? 4 : 1)
		name[length++] =
			(char)(is_escape(at) ? strtol((char[]){ at[2], at[3], 0 }, NULL, 16) : *at);
	if (!length || length == IFNAMSIZ || strcspn(name, "/: \t\n\v\f\r") != length ||
	    !strcmp(name, ".") || !strcmp(name, ".."))
		return bad_usage("\"%s\" is not an interface name (1 to %d characters, with no "
				 "space, slash or colon)",
				 word, IFNAMSIZ - 1);
	memcpy(word, name, length + 1);
	return STATUS_DONE;
}
