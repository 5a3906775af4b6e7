/* SPDX-License-Identifier: GPL-2.0 */
/* The prefixes that the kernel has changed, and the mirror has not caught up with.
 *
 * They are noted in atomic context, so this is a hash filter and not a table. A false match only
 * sends a packet through the kernel. There are two generations: one notes new changes, while the
 * mirror applies those of the other and then clears it. Writers must exclude each other.
 */
#ifndef _TE_ROUTE_STALE_H
#define _TE_ROUTE_STALE_H

#include <linux/bitmap.h>

#include "prefix.h"

#define TE_STALE_ORDER 15

struct te_stale_generation {
	bool all;			/* every address may be affected */
	DECLARE_BITMAP(lengths, 128 + 1);
	DECLARE_BITMAP(hashes, BIT(TE_STALE_ORDER));
};

struct te_stale {
	struct te_stale_generation generations[2];
	bool newer;			/* the index of the one that notes new changes */
};

void te_stale_add(struct te_stale *stale, const struct te_prefix *prefix, bool all);
bool te_stale_advance(struct te_stale *stale);
unsigned int te_stale_reach(const struct te_stale *stale, struct te_addr addr);

#endif
