/* SPDX-License-Identifier: GPL-2.0 */
/* What routes and labels have in common: a target and an owner. These return an enum status. */
#ifndef TECTL_TARGET_H
#define TECTL_TARGET_H

#include "lib/words.h"
#include "request.h"

/* What an entry has had so far. */
struct target {
	bool found;
	bool has_owner;
};

/* Takes a target and an owner, where they come next. */
int target_parse(struct words *words, struct request *request, struct target *target);
int target_require(const struct target *target, const char *entry);
void target_print(const struct reply *entry);

/* The rest of "show" or "flush". */
int owner_filter_parse(struct words *words, struct request *request);

#endif
