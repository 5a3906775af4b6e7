/* SPDX-License-Identifier: GPL-2.0 */
/* The paths that an LSP should have. */
#ifndef TESIGD_RSVP_HEAD_LAYOUT_H
#define TESIGD_RSVP_HEAD_LAYOUT_H

#include "config.h"
#include "tesigd/core/cspf.h"

#define REASON_SIZE 200

struct share {
	struct route route;
	uint64_t bandwidth;
};

/* A pair is a primary and a standby, or the two paths of lcm. Others share by bandwidth. */
struct layout {
	int count;
	bool is_pair;
	struct share shares[MAX_PATHS];
	char reason[REASON_SIZE]; /* why it is not all that was asked for */
};

void layout_find(struct cspf *cspf, const struct lsp_config *lsp, struct layout *layout);
/* Whether it is worth moving from @old to @layout. The routes of both must be usable. */
bool layout_is_better(struct ted *ted, const struct layout *layout, const struct layout *old);

/* The sum of the metrics, or -1 if a link is not usable. */
int64_t route_cost(struct ted *ted, const struct route *route);
bool route_has(const struct route *route, struct link_id link);
bool route_equal(const struct route *a, const struct route *b);

#endif
