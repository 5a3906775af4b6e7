/* SPDX-License-Identifier: GPL-2.0 */
/* What a column holds, by its heading. */
#ifndef TE_HEADING_H
#define TE_HEADING_H

#include "speed.h"

enum role {
	ROLE_FROM,
	ROLE_TO,
	ROLE_CAPACITY, /* of a link */
	ROLE_TRAFFIC,  /* of a demand */
	ROLE_RATE,     /* of either */
	ROLE_IN_UNITS, /* of something that is not known, but has a rate's unit */
	ROLE_UNIT,
	ROLE_METRIC,
	ROLE_COST, /* the metric, if no column is called that */
	ROLE_FROM_X,
	ROLE_FROM_Y,
	ROLE_TO_X,
	ROLE_TO_Y,
	ROLE_NONE,
};

enum role heading_role(const char *heading);
/* "From site" is, beside "From router". */
bool heading_is_vague(const char *heading);
/* @otherwise if it names none, but a scale of 0 if it has something else in brackets. */
struct unit heading_unit(const char *heading, struct unit otherwise);

#endif
