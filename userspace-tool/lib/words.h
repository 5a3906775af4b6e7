/* SPDX-License-Identifier: GPL-2.0 */
/* The words of a command, read from left to right. Whatever fails has reported
 * why, and returns an enum status.
 */
#ifndef TE_WORDS_H
#define TE_WORDS_H

#include <stdbool.h>
#include <stdint.h>

#include "report.h"
#include "value.h"

#define WORDS_MAX_TRIED 96

struct words {
	char **next;
	char **end;
	char **repeated;    /* a keyword that came a second time */
	const char *object; /* whose help a message points to */
	const char *manual; /* to point to in place of tectl's help */
	char **tried_at;    /* the word that was none of these keywords */
	size_t tried_count;
	const char *tried[WORDS_MAX_TRIED];
};

/* The names of an enum's values, in order, ending in NULL. */
typedef const char *const names[];

static inline bool words_left(const struct words *words)
{
	return words->next < words->end;
}

/* Leaves the keywords that were tried as they are: clearing them would cost a batch much. */
void words_init(struct words *words, char **first, size_t count);

bool words_at(struct words *words, const char *keyword);
/* Takes the next word if it is @keyword. */
bool words_accept(struct words *words, const char *keyword);
/* As words_accept(), but leaves the word for words_end() to refuse if *@seen is set already. */
bool words_accept_once(struct words *words, const char *keyword, bool *seen);

int words_text(struct words *words, const char *what, const char **text);
int words_interface(struct words *words, const char *what, const char **name);
int words_choice(struct words *words, const char *what, names choices, uint32_t *value);

/* Refuses a word that is left. */
int words_end(const struct words *words);

/* The end of a message about the next word: a keyword that it is near, or else where to look. */
const char *words_hint(const struct words *words);

const char *name_of(names choices, uint32_t value);

#endif
