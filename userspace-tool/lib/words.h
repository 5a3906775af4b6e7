/* SPDX-License-Identifier: GPL-2.0 */
/* The words of a command, read from left to right. Whatever fails has reported
 * why, and returns an enum status.
 */
#ifndef TE_WORDS_H
#define TE_WORDS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "report.h"
#include "value.h"

#define WORDS_MAX_TRIED 128

/* Beside an enum status, for a parser that finds the next word to be none of its own. */
#define WORDS_NO_MATCH (-1)

struct words {
	char **next;
	char **end;
	char **repeated;    /* a keyword that came a second time */
	const char *object; /* whose help a message points to */
	const char *manual; /* to point to in place of tectl's help */
	bool unfinished;    /* more may be typed, so keywords are tried even after the last word */

	/* A ring of the last keywords that were tried in vain, for suggestions and completion. */
	size_t tried_count;
	struct attempt {
		char **at;
		const char *keyword;
	} tried[WORDS_MAX_TRIED];
};

/* The names of an enum's values, in order, ending in NULL. */
typedef const char *const names[];

static inline bool words_left(const struct words *words)
{
	return words->next < words->end;
}

/* Whether it is of any use to try a keyword. */
static inline bool words_go_on(const struct words *words)
{
	return words_left(words) || words->unfinished;
}

void words_init(struct words *words, char **first, size_t count);

/* A line tries dozens of keywords, so these are inline. Nearly all fail at the first letter. */
static inline bool words_at(struct words *words, const char *keyword)
{
	if (words_left(words) && **words->next == *keyword && !strcmp(*words->next, keyword))
		return true;
	words->tried[words->tried_count++ % WORDS_MAX_TRIED] =
		(struct attempt){ words->next, keyword };
	return false;
}

/* Takes the next word if it is @keyword. */
static inline bool words_accept(struct words *words, const char *keyword)
{
	if (!words_at(words, keyword))
		return false;
	words->next++;
	return true;
}

/* The same, for a keyword that completion is not to offer, such as another spelling. */
static inline bool words_accept_unlisted(struct words *words, const char *keyword)
{
	return words_left(words) && words_accept(words, keyword);
}

/* As words_accept(), but leaves the word for words_end() to refuse if *@seen is set already. */
static inline bool words_accept_once(struct words *words, const char *keyword, bool *seen)
{
	if (!*seen)
		return *seen = words_accept(words, keyword);
	if (words_left(words) && words_at(words, keyword))
		words->repeated = words->next;
	return false;
}

static inline bool words_at_number(const struct words *words)
{
	return words_left(words) && **words->next >= '0' && **words->next <= '9';
}

/* Refuses a line that has ended before the @what. */
int words_missing(const struct words *words, const char *what);

static inline int words_text(struct words *words, const char *what, const char **text)
{
	if (!words_left(words)) {
		words_missing(words, what);
		return STATUS_USAGE;
	}
	*text = *words->next++;
	return STATUS_DONE;
}

static inline int words_value(struct words *words, const char *what, value_parser *parse,
			      uint32_t min, uint32_t max, uint32_t *value)
{
	const char *text;

	return words_text(words, what, &text) ?: parse(what, text, min, max, value);
}

static inline int words_number(struct words *words, const char *what, uint32_t min, uint32_t max,
			       uint32_t *value)
{
	return words_value(words, what, parse_number, min, max, value);
}

int words_rate(struct words *words, uint64_t *bits_per_second);
int words_interface(struct words *words, const char *what, const char **name);
int words_choice(struct words *words, const char *what, names choices, uint32_t *value);
/* For values up to @max, of which only the first have names. */
int words_choice_or_number(struct words *words, const char *what, names choices, uint32_t max,
			   uint32_t *value);

/* Refuses a word that is left. */
int words_end(const struct words *words);

/* Lists the keywords that the word @at was found not to be, each once, and returns their count. At
 * the end of the words, they are those that could have come next.
 */
size_t words_tried(const struct words *words, char **at, const char *keywords[WORDS_MAX_TRIED]);
/* The end of a message about the next word: a keyword that it is near, or else where to look. */
const char *words_hint(const struct words *words);

const char *name_of(names choices, uint32_t value);

#endif
