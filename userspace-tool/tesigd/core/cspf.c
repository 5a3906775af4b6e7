// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "cspf.h"

#define FAR INT64_MAX

struct place {
	int64_t distance;
	const struct ted_link *by;
	bool closed;
};

void cspf_init(struct cspf *cspf, struct ted *ted)
{
	int count = ted_get(ted)->links.items.count;
	const struct ted_link *link;

	*cspf = (struct cspf){ .ted = ted,
			       .room = zeroed(count, sizeof(*cspf->room)),
			       .extra = zeroed(count, sizeof(*cspf->extra)),
			       .excluded = zeroed(count, sizeof(*cspf->excluded)) };
	table_for_each(link, &ted->links)
		cspf->room[link->index] = ted_room(ted, link);
}

void cspf_free(struct cspf *cspf)
{
	free(cspf->room);
	free(cspf->extra);
	free(cspf->excluded);
}

void cspf_clear_costs(struct cspf *cspf)
{
	memset(cspf->extra, 0, cspf->ted->links.items.count * sizeof(*cspf->extra));
}

void cspf_exclude_link(struct cspf *cspf, struct link_id id)
{
	const struct ted_link *link = ted_link(cspf->ted, id);

	if (link)
		cspf->excluded[link->index] = true;
}

void cspf_exclude_router(struct cspf *cspf, const struct ted_router *router)
{
	const struct ted_link *link;

	table_for_each(link, &cspf->ted->links)
		cspf->excluded[link->index] |= link->to == router;
}

/* A link of negative cost stands for giving up its other direction, which needs no room. */
static bool is_open(struct cspf *cspf, const struct ted_link *link, uint64_t need)
{
	int i = link->index;

	if (cspf->extra[i] < 0)
		return true;
	if (!(cspf->admits_mpls ? link->is_two_way : link->usable) || cspf->excluded[i] ||
	    cspf->extra[i] == COST_BARRED)
		return false;
	if (rate_fits(need, cspf->room[i], link->reservable))
		return true;
	cspf->lacked_room = true;
	return false;
}

/* Bellman and Ford's, since costs may be negative. Round N finds every path of N hops, so there
 * is no use in going on much past the longest that may be signalled.
 */
static void relax(struct cspf *cspf, struct place *places, uint64_t need)
{
	const struct ted_link *link;
	bool changed = true;

	for (int round = 0; changed && round < 4 * MAX_HOPS; round++) {
		changed = false;
		table_for_each(link, &cspf->ted->links) {
			int64_t distance = places[link->from->index].distance;

			if (distance == FAR || !is_open(cspf, link, need) ||
			    places[link->to->index].closed)
				continue;
			distance += link->metric + cspf->extra[link->index];
			if (distance >= places[link->to->index].distance)
				continue;
			places[link->to->index] = (struct place){ distance, link, false };
			changed = true;
		}
	}
}

static bool trace_back(struct cspf *cspf, const struct place *places, const struct ted_router *to,
		       struct walk *walk)
{
	int count = walk->count;

	for (const struct ted_link *link = places[to->index].by; link;
	     link = places[link->from->index].by) {
		if (count++ == MAX_HOPS) {
			cspf->too_long = true;
			return false;
		}
	}
	walk->count = count;
	for (const struct ted_link *link = places[to->index].by; link;
	     link = places[link->from->index].by)
		walk->links[--count] = link;
	return places[to->index].distance != FAR;
}

bool cspf_extend(struct cspf *cspf, struct walk *walk, const struct ted_router *to, uint64_t need)
{
	uint32_t self = router_self(cspf->ted->router)->router_id;
	const struct ted_router *from =
		walk->count ? walk->links[walk->count - 1]->to : ted_router(cspf->ted, self);
	int count = cspf->ted->routers.items.count;
	struct place *places = zeroed(count, sizeof(*places));
	bool found = false;

	for (int i = 0; i < count; i++)
		places[i].distance = FAR;
	for (int i = 0; i < walk->count; i++)
		places[walk->links[i]->from->index].closed = true;
	if (from) {
		places[from->index] = (struct place){ 0, NULL, true };
		relax(cspf, places, need);
		found = trace_back(cspf, places, to, walk);
	}
	free(places);
	if (!found)
		walk->count = 0;
	return found;
}

void cspf_avoid(struct cspf *cspf, const struct walk *walk, int64_t cost)
{
	const struct ted_link *link;

	table_for_each(link, &cspf->ted->links) {
		for (int i = 0; i < walk->count; i++) {
			int64_t *extra = &cspf->extra[link->index];

			if (link == walk->links[i] || link_id_equal(link->id, walk->links[i]->far))
				*extra = cost;
			else if (link->to == walk->links[i]->from && !*extra)
				*extra = COST_SHARED_ROUTER;
		}
	}
}

/* Takes links out of @pool, for as long as one leads on. */
static bool follow(struct walk *walk, const struct ted_link **pool, int count,
		   const struct ted_router *at, const struct ted_router *to)
{
	walk->count = 0;
	for (int i = 0; i < count && at != to && walk->count < MAX_HOPS; i++) {
		if (!pool[i] || pool[i]->from != at)
			continue;
		walk->links[walk->count++] = pool[i];
		at = pool[i]->to;
		pool[i] = NULL;
		i = -1;
	}
	return at == to;
}

/* Bhandari's: the second path may run backwards along the first, and those links then cancel. */
bool cspf_find_disjoint_pair(struct cspf *cspf, struct walk *first, struct walk *second,
			     uint64_t need)
{
	const struct ted_router *from = first->links[0]->from,
				*to = first->links[first->count - 1]->to;
	const struct ted_link *pool[2 * MAX_HOPS];
	struct walk across = { 0 }, one, other;
	int count = first->count;

	cspf_clear_costs(cspf);
	for (int i = 0; i < first->count; i++) {
		const struct ted_link *link = first->links[i],
				      *back = ted_link(cspf->ted, link->far);

		cspf->extra[link->index] = COST_BARRED;
		cspf->extra[back->index] = -(int64_t)back->metric - link->metric;
		pool[i] = link;
	}
	if (!cspf_extend(cspf, &across, to, need))
		return false;
	for (int i = 0; i < across.count; i++) {
		int same = 0;

		while (same < first->count &&
		       !link_id_equal(first->links[same]->far, across.links[i]->id))
			same++;
		if (same < first->count)
			pool[same] = NULL;
		else
			pool[count++] = across.links[i];
	}
	if (!follow(&one, pool, count, from, to) || !follow(&other, pool, count, from, to))
		return false;
	*first = one;
	*second = other;
	return true;
}
