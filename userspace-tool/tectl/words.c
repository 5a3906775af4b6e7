// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <stdio.h>
#include <string.h>

#include "words.h"

bool words_at(const struct words *words, const char *keyword)
{
	/* A line tries dozens of keywords, and nearly all fail at the first letter. */
	return words_left(words) && **words->next == *keyword && !strcmp(*words->next, keyword);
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

int check_interface_name(const char *name)
{
	if (!*name || strlen(name) >= IFNAMSIZ || strpbrk(name, "/: \t\n") || !strcmp(name, ".") ||
	    !strcmp(name, ".."))
		return bad_usage("\"%s\" is not an interface name (1 to %d characters, with no "
				 "space, slash or colon)",
				 name, IFNAMSIZ - 1);
	return STATUS_DONE;
}

int words_interface(struct words *words, const char *what, const char **name)
{
	return words_text(words, what, name) ?: check_interface_name(*name);
}

int words_choice(struct words *words, const char *what, names choices, uint32_t *value)
{
	char list[256] = "";
	const char *text;

	if (words_text(words, what, &text))
		return STATUS_USAGE;
	for (*value = 0; choices[*value]; ++*value) {
		size_t end = strlen(list);

		if (!strcmp(text, choices[*value]))
			return STATUS_DONE;
		snprintf(list + end, sizeof(list) - end, "%s%s", end ? ", " : "", choices[*value]);
	}
	return bad_usage("unknown %s \"%s\"; this version has: %s", what, text, list);
}

int words_end(const struct words *words)
{
	if (!words_left(words))
		return STATUS_DONE;
	if (words->next == words->repeated)
		return bad_usage("\"%s\" is given twice", *words->next);
	return bad_usage("unexpected \"%s\" after \"%s\"; see \"tectl %s help\"", *words->next,
			 words->next[-1], words->object);
}

const char *name_of(names choices, uint32_t value)
{
	for (uint32_t i = 0; choices[i]; i++)
		if (i == value)
			return choices[i];
	return "unknown";
}
