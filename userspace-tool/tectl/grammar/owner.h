/* SPDX-License-Identifier: GPL-2.0 */
/* The owner of a group, a route or a label. The parsers return an enum status. */
#ifndef TECTL_OWNER_H
#define TECTL_OWNER_H

#include "tectl/cli/request.h"

/* Takes what follows the word "proto". */
int owner_take(struct words *words, uint32_t *owner);

/* Takes "proto OWNER" if that comes next. */
static inline int owner_parse(struct words *words, uint32_t *owner, bool *seen)
{
	return words_accept_once(words, "proto", seen) ? owner_take(words, owner) : STATUS_DONE;
}

/* The same, into the request's filter. */
int owner_filter_parse(struct words *words, struct request *request);

/* Its name, else its number. It is good until the next call. */
const char *owner_word(uint32_t owner);
void owner_print(uint32_t owner);

#endif
