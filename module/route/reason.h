/* SPDX-License-Identifier: GPL-2.0 */
/* A mirrored route as it is listed: its next hops, or the reason why it is left to the kernel. */
#ifndef _TE_ROUTE_REASON_H
#define _TE_ROUTE_REASON_H

#include "mirrored.h"

struct te_target te_mirrored_target(const struct te_device *te, const struct te_mirrored *table,
				    const struct te_mirrored_route *route);

#endif
