/* SPDX-License-Identifier: GPL-2.0 */
/* Shortest paths from this router, over the links of the TE database that have room. */
#ifndef TESIGD_CORE_CSPF_H
#define TESIGD_CORE_CSPF_H

#include "ted.h"

/* Added to a link's metric. No path of metrics alone comes near the first. */
#define COST_SHARED_ROUTER (1LL << 40)
#define COST_SHARED_LINK (1LL << 46)
#define COST_BARRED INT64_MAX

struct walk {
	int count; /* 0 for none */
	const struct ted_link *links[MAX_HOPS];
};

/* The arrays are by a link's index. */
struct cspf {
	struct ted *ted;
	uint64_t *room;
	int64_t *extra; /* cost */
	bool *excluded;
	bool admits_mpls; /* to tell why there is no path */

	bool lacked_room; /* a search has passed a link over for its bandwidth */
	bool too_long;	  /* a path was found, but had more hops than a walk can */
};

void cspf_init(struct cspf *cspf, struct ted *ted);
void cspf_free(struct cspf *cspf);
void cspf_clear_costs(struct cspf *cspf);
void cspf_exclude_link(struct cspf *cspf, struct link_id id);
void cspf_exclude_router(struct cspf *cspf, const struct ted_router *router);

/* Extends @walk to @to, without meeting itself. It is emptied if that cannot be done. */
bool cspf_extend(struct cspf *cspf, struct walk *walk, const struct ted_router *to, uint64_t need);
/* Makes the next path keep away from @walk's routers, and pay @cost for each of its links. */
void cspf_avoid(struct cspf *cspf, const struct walk *walk, int64_t cost);
/* Where the shortest path @first leaves no room for a second, finds two with no link in common. */
bool cspf_find_disjoint_pair(struct cspf *cspf, struct walk *first, struct walk *second,
			     uint64_t need);

#endif
