// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/report.h"
#include "marker.h"

static size_t common_length(const char *text, const char *marker)
{
	size_t length = 0;

	while (marker[length] && text[length] == marker[length])
		length++;
	return length;
}

/* True if the comment at @at is a part of the first marker, and then the file ends or another file
 * begins. Any comment starts as the marker does, so that much counts only if it is the whole file.
 */
static bool is_stump(const struct lines *lines, const char *line, const char *at, size_t length)
{
	bool is_last = lines->ended && !at[length];

	if (length > strlen("# "))
		return is_last || !strncmp(at + length + strspn(at + length, " "), MARKER_BEGIN,
					   strlen(MARKER_BEGIN));
	return is_last && lines->number == 1 && line + strspn(line, " ") == at;
}

static int refuse_cut(unsigned long begun_at)
{
	return bad_usage("the file was cut short, as no \"" MARKER_END "\" closes line %lu; "
			 "save or copy it again, or if nothing is missing, delete that line",
			 begun_at);
}

/* Where files have been joined, one's first marker follows whatever the one before ended in. */
static int inspect(const struct lines *lines, const char *line, void *context)
{
	struct markers *markers = context;

	for (const char *at = strchr(line, '#'); at; at = strchr(at + 1, '#')) {
		size_t length = common_length(at, MARKER_BEGIN);

		if (!MARKER_BEGIN[length] && !markers->begun_at)
			markers->begun_at = lines->number;
		else if (!MARKER_BEGIN[length] || is_stump(lines, line, at, length))
			return refuse_cut(markers->begun_at ?: lines->number);
		else if (!MARKER_END[common_length(at, MARKER_END)])
			markers->begun_at = 0;
	}
	return lines->ended && markers->begun_at ? refuse_cut(markers->begun_at) : STATUS_DONE;
}

void markers_watch(struct markers *markers, struct lines *lines)
{
	markers->begun_at = 0;
	lines->inspect = inspect;
	lines->context = markers;
}
