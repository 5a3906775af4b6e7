/* SPDX-License-Identifier: GPL-2.0 */
/* How a next hop is picked: an algorithm, its settings, and a hash. */
#ifndef TECTL_ALGO_H
#define TECTL_ALGO_H

#include "lib/words.h"
#include "libteplane/libteplane.h"

/* Takes "algo" or "hash" and what belongs to it. Returns an enum status, or WORDS_NO_MATCH. */
int policy_parse(struct words *words, struct teplane_policy *policy);
/* Refuses the next word if it is a setting, which has strayed from its algorithm. */
int policy_refuse_setting(struct words *words);
/* Takes over what @change gives. A new algorithm brings its own settings, or their defaults. */
void policy_merge(struct teplane_policy *policy, const struct teplane_policy *change);
/* Text leaves out the default algorithm and hash unless @always. */
void policy_print(const struct teplane_policy *policy, bool always);

#endif
