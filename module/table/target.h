/* SPDX-License-Identifier: GPL-2.0 */
/* What a route or a label points at. */
#ifndef _TE_TABLE_TARGET_H
#define _TE_TABLE_TARGET_H

#include <teplane.h>

#include "group/way.h"

struct te_target {
	struct te_way way;		/* empty unless it forwards */
	enum teplane_action action;
	enum teplane_owner owner;
};

#endif
