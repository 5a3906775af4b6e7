/* SPDX-License-Identifier: GPL-2.0 */
/* What a route or a label points at. */
#ifndef _TE_TABLE_TARGET_H
#define _TE_TABLE_TARGET_H

#include <teplane.h>

#include "group/way.h"

/* Listed as the kernel's, but out of the reach of requests. See mirror/mirror.h. */
#define TE_OWNER_MIRROR __TEPLANE_OWNER_COUNT

struct te_target {
	struct te_way way;		/* empty unless it forwards */
	enum teplane_action action;
	enum teplane_owner owner;
};

static inline enum teplane_owner te_owner_as_listed(enum teplane_owner owner)
{
	return owner == TE_OWNER_MIRROR ? TEPLANE_OWNER_KERNEL : owner;
}

#endif
