/* SPDX-License-Identifier: GPL-2.0 */
/* The label operations of a next hop. */
#ifndef TECTL_OPS_H
#define TECTL_OPS_H

#include "tectl/cli/request.h"

/* The operation that the next word names, or TEPLANE_OP_UNSPEC. */
enum teplane_op op_next(struct words *words);
/* Takes what follows the keyword, as the request's next operation. Returns an enum status. */
int op_parse(struct words *words, struct request *request, enum teplane_op kind);
void ops_print(const struct teplane_nexthop *hop);

#endif
