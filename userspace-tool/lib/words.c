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
	words->unfinished = false;
	words->tried_count = 0;
}

size_t words_tried(const struct words *words, char **at, const char *keywords[WORDS_MAX_TRIED])
{
	size_t first =
		words->tried_count > WORDS_MAX_TRIED ? words->tried_count - WORDS_MAX_TRIED : 0;
	size_t count = 0;

	for (size_t i = first; i < words->tried_count; i++) {
		const struct attempt *attempt = &words->tried[i % WORDS_MAX_TRIED];
		bool is_new = attempt->at == at;

		for (size_t j = 0; j < count && is_new; j++)
			is_new = strcmp(keywords[j], attempt->keyword) != 0;
		if (is_new)
			keywords[count++] = attempt->keyword;
	}
	return count;
}

const char *words_hint(const struct words *words)
{
	const char *keywords[WORDS_MAX_TRIED];
	size_t count = words_tried(words, words->next, keywords);
	const char *nearest = text_nearest(*words->next, keywords, count);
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

int words_missing(const struct words *words, const char *what)
{
	return bad_usage("the %s is missing after \"%s\"", what, words->next[-1]);
}

int words_rate(struct words *words, uint64_t *bits_per_second)
{
	const char *text;

	return words_text(words, "rate", &text) ?: parse_rate("rate", text, bits_per_second);
}

int words_interface(struct words *words, const char *what, const char **name)
{
	return words_text(words, what, name) ?: parse_ifname(words->next[-1]);
}

/* A @max of 0 allows no numbers. */
int words_choice_or_number(struct words *words, const char *what, names choices, uint32_t max,
			   uint32_t *value)
{
	const char *text, *nearest;
	char list[256];
	int end = 0;

	if (max && words_at_number(words))
		return words_number(words, what, 0, max, value);
	for (*value = 0; choices[*value]; ++*value)
		if (words_accept(words, choices[*value]))
			return STATUS_DONE;
	if (words_text(words, what, &text))
		return STATUS_USAGE;

	nearest = text_nearest(text, choices, *value);
	if (nearest)
		return bad_usage("unknown %s \"%s\"; did you mean \"%s\"?", what, text, nearest);
	for (const char *const *choice = choices; *choice; choice++)
		end += snprintf(list + end, sizeof(list) - end, "%s%s", end ? ", " : "", *choice);
	if (max)
		snprintf(list + end, sizeof(list) - end, ", or a number from 0 to %u", max);
	return bad_usage("unknown %s \"%s\"; this version has: %s", what, text, list);
}

int words_choice(struct words *words, const char *what, names choices, uint32_t *value)
{
	return words_choice_or_number(words, what, choices, 0, value);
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
