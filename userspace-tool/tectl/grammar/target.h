/* SPDX-License-Identifier: GPL-2.0 */
/* What a route or a label does with a packet. The parsers return an enum status. */
#ifndef TECTL_TARGET_H
#define TECTL_TARGET_H

#include "tectl/cli/request.h"

static inline bool target_is_given(const struct teplane_target *target)
{
	return target->action || target->group || target->hops.count;
}

/* Takes a target if one comes next. */
int target_parse(struct words *words, struct request *request, struct teplane_target *target,
		 bool of_route);
int target_require(const struct teplane_target *target, bool of_route);
void target_print(const struct teplane_target *target);

#endif
