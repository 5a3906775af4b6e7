/* SPDX-License-Identifier: GPL-2.0 */
/* The label operations of a next hop. */
#ifndef TECTL_OPS_H
#define TECTL_OPS_H

#include "lib/words.h"
#include "request.h"

bool op_comes_next(struct words *words);
/* Adds to *@group_ops what the operation counts for in its group. Returns an enum status. */
int op_parse(struct words *words, struct request *request, unsigned int *group_ops);
/* The same, for what follows the keyword. */
int op_parse_as(struct words *words, struct request *request, enum teplane_op kind,
		unsigned int *group_ops);
void ops_print(const struct reply *hop);

#endif
