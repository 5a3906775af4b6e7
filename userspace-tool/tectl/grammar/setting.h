/* SPDX-License-Identifier: GPL-2.0 */
/* A keyword with a number, which is a field of one of the library's structures, and has a bit in
 * that structure's "given".
 */
#ifndef TECTL_SETTING_H
#define TECTL_SETTING_H

#include "lib/words.h"
#include "show.h"

struct setting {
	const char *word;
	const char *what; /* in messages */
	size_t offset;
	uint32_t bit;
	uint32_t min, max, fallback;
	value_parser *parse;
	value_printer *print;
};

/* For a setting whose range and default <teplane.h> has under @NAME. */
#define SETTING(type, field, NAME, word, what, parse, print)                                 \
	{                                                                                    \
		word, what, offsetof(type, field), TEPLANE_GIVEN_##NAME, TEPLANE_MIN_##NAME, \
			TEPLANE_MAX_##NAME, TEPLANE_DEFAULT_##NAME, parse, print             \
	}

static inline uint32_t *setting_field(const struct setting *setting, const void *structure)
{
	return (uint32_t *)((const char *)structure + setting->offset);
}

/* As words_accept_once(), where @bit of *@given tells whether the keyword has been seen. */
static inline bool accept_given(struct words *words, const char *keyword, uint32_t *given,
				uint32_t bit)
{
	bool seen = *given & bit;

	if (!words_accept_once(words, keyword, &seen))
		return false;
	*given |= bit;
	return true;
}

/* Takes the value that follows the keyword. Returns an enum status. */
static inline int setting_parse(struct words *words, const struct setting *setting, void *structure)
{
	return words_value(words, setting->what, setting->parse, setting->min, setting->max,
			   setting_field(setting, structure));
}

#endif
