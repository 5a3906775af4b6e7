// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "ifname.h"
#include "text.h"
#include "words.h"

void words_init(struct words *words, char **first, size_t count)
{
	words->next = first;
	words->end = first + count;
	words->repeated = NULL;
	words->object = NULL;
	words->manual = NULL;
	words->tried_at = NULL;
}

bool words_at(struct words *words, const char *keyword)
{
	if (!words_left(words))
		return false;
	/* A line tries dozens of keywords, and nearly all fail at the first letter. */
	if (**words->next == *keyword && !strcmp(*words->next, keyword))
		return true;
	if (words->tried_at != words->next)
		words->tried_count = 0;
	words->tried_at = words->next;
	if (words->tried_count < WORDS_MAX_TRIED)
		words->tried[words->tried_count++] = keyword;
	return false;
}

const char *words_hint(const struct words *words)
{
	size_t count = words->tried_at == words->next ? words->tried_count : 0;
	const char *nearest = text_nearest(*words->next, words->tried, count);
	static char hint[64];

	if (nearest)
		snprintf(hint, sizeof(hint), "did you mean \"%s\"?", nearest);
	else if (words->manual)
		snprintf(hint, sizeof(hint), "see %s", words->manual);
	else
		snprintf(hint, sizeof(hint), "see \"tectl %s%shelp\"", words->object ?: "",
			 words->object ? " " : "");
	return hint;
}

bool words_accept(struct words *words, const char *keyword)
{
	if (!words_at(words, keyword))
		return false;
	words->next++;
	return true;
}

bool words_accept_once(struct words *words, const char *keyword, bool *seen)
{
	if (*seen) {
		if (words_at(words, keyword))
			words->repeated = words->next;
		return false;
	}
	*seen = words_accept(words, keyword);
	return *seen;
}

int words_text(struct words *words, const char *what, const char **text)
{
	if (!words_left(words))
		return bad_usage("the %s is missing after \"%s\"", what, words->next[-1]);
	*text = *words->next++;
	return STATUS_DONE;
}

int words_interface(struct words *words, const char *what, const char **name)
{
	return words_text(words, what, name) ?: parse_ifname(words->next[-1]);
}

int words_choice(struct words *words, const char *what, names choices, uint32_t *value)
{
	char list[256] = "";
	const char *text, *nearest;

	if (words_text(words, what, &text))
		return STATUS_USAGE;
	for (*value = 0; choices[*value]; ++*value) {
		size_t end = strlen(list);

		if (!strcmp(text, choices[*value]))
			return STATUS_DONE;
		snprintf(list + end, sizeof(list) - end, "%s%s", end ? ", " : "", choices[*value]);
	}
	nearest = text_nearest(text, choices, *value);
	if (nearest)
		return bad_usage("unknown %s \"%s\"; did you mean \"%s\"?", what, text, nearest);
	return bad_usage("unknown %s \"%s\"; this version has: %s", what, text, list);
}

int words_end(const struct words *words)
{
	if (!words_left(words))
		return STATUS_DONE;
	if (words->next == words->repeated)
		return bad_usage("\"%s\" is given twice", *words->next);
	return bad_usage("unexpected \"%s\" after \"%s\"; %s", *words->next, words->next[-1],
			 words_hint(words));
}

const char *name_of(names choices, uint32_t value)
{
	for (uint32_t i = 0; choices[i]; i++)
		if (i == value)
			return choices[i];
	return "unknown";
}
