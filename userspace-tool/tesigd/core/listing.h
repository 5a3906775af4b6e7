/* SPDX-License-Identifier: GPL-2.0 */
/* The answers to tectl's questions. One is printed a part at a time, so it holds nothing up. */
#ifndef TESIGD_CORE_LISTING_H
#define TESIGD_CORE_LISTING_H

#include "router.h"

struct answer {
	struct router *router;
	/* It is one of the core's listings, or else one of that protocol's. */
	bool (*show_own)(struct router *router, struct cursor *cursor);
	const struct listing *listing;
	int protocol;
	bool is_json, is_pretty;
	struct cursor cursor;
};

/* @question is as lib/daemon.h has it, without the end of the line. False if it is not known. */
bool answer_begin(struct answer *answer, struct router *router, const char *question);
/* Prints the next few entries. Returns whether there may be more. */
bool answer_continue(struct answer *answer, FILE *file);

#endif
