// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "encoding.h"
#include "lib/report.h"
#include "source.h"

#define MAX_WORDS 1000

static int read_bytes(struct source *source, FILE *file)
{
	const size_t limit = (size_t)SOURCE_MAX_MIB << 20;

	for (size_t room = 4096;; room = room < limit ? 2 * room : limit + 1) {
		source->text = must_have(realloc(source->text, room + 1));
		source->size += fread(source->text + source->size, 1, room - source->size, file);
		source->text[source->size] = '\0';
		if (ferror(file))
			return bad_usage("%s", strerror(errno));
		if (source->size > limit)
			return bad_usage("the file is larger than the limit of %d MiB",
					 SOURCE_MAX_MIB);
		if (source->size < room)
			return STATUS_DONE;
	}
}

int source_open(struct source *source, const char *path)
{
	FILE *file = fopen(path, "re");
	int status;

	*source = (struct source){ .path = path };
	source_locate(source, 0);
	if (!file)
		return bad_usage("%s", strerror(errno));
	status = read_bytes(source, file);
	fclose(file);
	return status ?: encoding_to_utf8(source);
}

static void forget_words(struct source *source)
{
	list_for_each(word, &source->words)
		free(*word);
	source->words.count = 0;
}

void source_close(struct source *source)
{
	forget_words(source);
	free(source->words.at);
	free(source->text);
	report_locate(NULL, 0);
}

void source_locate(struct source *source, unsigned long line)
{
	source->line = line;
	report_locate(source->path, line);
}

/* No line of any format has nearly MAX_WORDS, so the last takes the rest and fails its reader. */
static void cut_words(struct source *source, const char *at, const char *marks)
{
	char ends[16];

	snprintf(ends, sizeof(ends), " %s", marks);
	for (; *at && *at != '#'; at += strspn(at, " ")) {
		size_t length = strcspn(at, source->words.count < MAX_WORDS ? ends : "") ?: 1;

		*list_add(&source->words) = must_have(strndup(at, length));
		at += length;
	}
}

bool source_next_words(struct source *source, const char *marks)
{
	forget_words(source);
	while (!source->words.count && source->next < source->size) {
		const char *start = source->text + source->next;
		size_t length = strcspn(start, "\n");
		char *line = must_have(strndup(start, length));

		source->next += length + 1;
		source_locate(source, source->line + 1);
		cut_words(source, tidy_spaces(line), marks);
		free(line);
	}
	return source->words.count;
}

const char *skip_comments(const char *text)
{
	for (text += strspn(text, " \t\n"); *text == '#'; text += strspn(text, " \t\n"))
		text += strcspn(text, "\n");
	return text;
}

unsigned long count_newlines(const char *text, size_t size)
{
	unsigned long count = 0;

	while (size--)
		count += *text++ == '\n';
	return count;
}
