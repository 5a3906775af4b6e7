/* SPDX-License-Identifier: GPL-2.0 */
/* A group's algorithm, and its settings. */
#ifndef TECTL_ALGO_H
#define TECTL_ALGO_H

#include "lib/words.h"
#include "request.h"

/* Takes what follows the word "algo". */
int algo_parse(struct words *words, struct request *request);
/* Refuses the next word if it is a setting, which has strayed from its algorithm. */
int algo_refuse_setting(struct words *words);
/* Takes what follows the word "hash". */
int hash_parse(struct words *words, struct request *request);
/* With its settings and its hash. Text leaves out the defaults of those two unless @always. */
void algo_print(const struct reply *entry, bool always);
bool algo_has_setting(enum teplane_attr type);

#endif
