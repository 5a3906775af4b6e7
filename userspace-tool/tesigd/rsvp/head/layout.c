// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "layout.h"
#include "tesigd/base/names.h"

#define explain(layout, ...) snprintf((layout)->reason, REASON_SIZE, __VA_ARGS__)

struct job {
	struct cspf *cspf;
	const struct lsp_config *lsp;
	const struct ted_router *tail;
	struct layout *layout;
};

int64_t route_cost(struct ted *ted, const struct route *route)
{
	int64_t cost = 0;

	for (int i = 0; i < route->count; i++) {
		const struct ted_link *link = ted_link(ted, route->hops[i].link);

		if (!link || !link->usable)
			return -1;
		cost += link->metric;
	}
	return cost;
}

bool route_has(const struct route *route, struct link_id link)
{
	for (int i = 0; i < route->count; i++)
		if (link_id_equal(route->hops[i].link, link))
			return true;
	return false;
}

bool route_equal(const struct route *a, const struct route *b)
{
	return a->count == b->count && !memcmp(a->hops, b->hops, a->count * sizeof(*a->hops));
}

static void add_share(const struct job *job, const struct walk *walk, uint64_t bandwidth)
{
	struct share *share = &job->layout->shares[job->layout->count++];

	share->bandwidth = rate_as_sent(bandwidth);
	share->route.count = walk->count;
	for (int i = 0; i < walk->count; i++) {
		uint64_t *room = &job->cspf->room[walk->links[i]->index];

		share->route.hops[i] =
			(struct hop){ walk->links[i]->id, walk->links[i]->to->address };
		*room -= bandwidth < *room ? bandwidth : *room;
	}
}

/* Toward each router of a given path, those that come later are kept clear. */
static void bar_later(const struct job *job, const struct waypoints *given, int next, bool *saved)
{
	const struct ted_router *goal = ted_router_at(job->cspf->ted, &given->hops.at[next]);

	memcpy(job->cspf->excluded, saved, job->cspf->ted->links.items.count);
	for (int i = next + 1; i <= given->hops.count; i++) {
		const struct ted_router *later =
			i < given->hops.count ? ted_router_at(job->cspf->ted, &given->hops.at[i]) :
						job->tail;

		if (later != goal)
			cspf_exclude_router(job->cspf, later);
	}
}

static bool find_path(const struct job *job, int number, uint64_t need, struct walk *walk)
{
	const struct waypoints *given =
		number < job->lsp->given_paths.count ? &job->lsp->given_paths.at[number] : NULL;
	size_t size = job->cspf->ted->links.items.count;
	bool found = true, *saved;

	walk->count = 0;
	if (given) {
		saved = memcpy(zeroed(size, 1), job->cspf->excluded, size);
		for (int i = 0; found && i < given->hops.count; i++) {
			bar_later(job, given, i, saved);
			found = cspf_extend(job->cspf, walk,
					    ted_router_at(job->cspf->ted, &given->hops.at[i]),
					    need);
		}
		memcpy(job->cspf->excluded, saved, size);
		free(saved);
	}
	return found && cspf_extend(job->cspf, walk, job->tail, need);
}

/* A router on the shortest path that would do, if its labels were flow labels. */
static const struct ted_router *find_mpls_router(const struct job *job, int number)
{
	struct walk walk;

	job->cspf->admits_mpls = true;
	find_path(job, number, 0, &walk);
	job->cspf->admits_mpls = false;
	for (int i = 0; i < walk.count; i++)
		if (!walk.links[i]->usable)
			return walk.links[i]->to->flow_labels ? walk.links[i]->from :
								walk.links[i]->to;
	return NULL;
}

static void explain_failure(const struct job *job, int number, uint64_t need)
{
	const char *pinned =
		number < job->lsp->given_paths.count ? " by the routers of its path" : "";
	const char *tail = address_name(&job->lsp->to);
	const struct ted_router *mpls;
	struct walk walk;

	job->layout->count = 0;
	cspf_clear_costs(job->cspf);
	if (job->cspf->too_long) {
		explain(job->layout, "the way to %s has more than %d hops", tail, MAX_HOPS);
		return;
	}
	if (find_path(job, number, 0, &walk)) {
		explain(job->layout, "no way to %s%s has a bandwidth of %s left", tail, pinned,
			rate_name(need));
		return;
	}
	mpls = find_mpls_router(job, number);
	if (mpls)
		explain(job->layout, "there is no way to %s%s: %s does not switch flow labels",
			tail, pinned, address_name(&mpls->address));
	else
		explain(job->layout, "there is no way to %s%s", tail, pinned);
}

/* Fills paths from the shortest on. It is all or nothing. */
static void split(const struct job *job)
{
	uint64_t whole = job->lsp->bandwidth, left = whole;
	struct walk walk;

	while (left && job->layout->count < MAX_PATHS &&
	       (find_path(job, 0, left, &walk) || find_path(job, 0, whole / 100 + 1, &walk))) {
		uint64_t part = left;

		for (int i = 0; i < walk.count; i++) {
			uint64_t room = job->cspf->room[walk.links[i]->index];

			if (!rate_fits(part, room, walk.links[i]->reservable))
				part = room;
		}
		if (!part)
			break;
		add_share(job, &walk, part);
		left -= part;
	}
	if (left == whole) {
		explain_failure(job, 0, whole);
	} else if (left) {
		explain(job->layout,
			"not enough bandwidth: %s is wanted, and %s is left on %d path%s to %s",
			rate_name(whole), rate_name(whole - left), job->layout->count,
			job->layout->count == 1 ? "" : "s", address_name(&job->lsp->to));
		job->layout->count = 0;
	} else if (job->lsp->protect || job->lsp->lcm) {
		explain(job->layout, "it is split by weight, with no %s, as it fits no one path",
			job->lsp->lcm ? "lcm" : "standby");
	}
}

static void follow_given_paths(const struct job *job)
{
	uint64_t total = 0;
	struct walk walk;

	list_for_each(given, &job->lsp->given_paths)
		total += given->weight;
	for (int i = 0; i < job->lsp->given_paths.count; i++) {
		uint64_t part = (uint64_t)((long double)job->lsp->bandwidth *
					   job->lsp->given_paths.at[i].weight / total);

		if (!find_path(job, i, part, &walk)) {
			explain_failure(job, i, part);
			return;
		}
		add_share(job, &walk, part);
	}
}

static int64_t walk_cost(const struct walk *walk)
{
	int64_t cost = 0;

	for (int i = 0; i < walk->count; i++)
		cost += walk->links[i]->metric;
	return cost;
}

/* It may put another path in the place of @first, to make room for a second. */
static bool find_standby(const struct job *job, uint64_t need, struct walk *first,
			 struct walk *second)
{
	cspf_clear_costs(job->cspf);
	cspf_avoid(job->cspf, first, COST_BARRED);
	if (find_path(job, 1, need, second))
		return true;
	if (job->lsp->given_paths.count || !cspf_find_disjoint_pair(job->cspf, first, second, need))
		return false;
	if (walk_cost(second) < walk_cost(first)) {
		struct walk longer = *first;

		*first = *second;
		*second = longer;
	}
	return true;
}

static void protect(const struct job *job, struct walk *first, uint64_t need)
{
	struct walk second, spare;
	bool found = find_standby(job, need, first, &second);

	spare = *first;
	if (!found && find_standby(job, 0, &spare, &second))
		explain(job->layout,
			"it has no standby: no disjoint path has a bandwidth of %s left",
			rate_name(need));
	else if (!found)
		explain(job->layout, "it has no standby: there is no disjoint path to %s",
			address_name(&job->lsp->to));
	add_share(job, first, need);
	if (found)
		add_share(job, &second, need);
}

static bool find_other(const struct job *job, const struct walk *first, uint64_t need,
		       struct walk *other)
{
	size_t size = first->count * sizeof(const struct ted_link *);

	return find_path(job, 1, need, other) &&
	       (other->count != first->count || memcmp(other->links, first->links, size) != 0);
}

static void balance(const struct job *job, const struct walk *first, uint64_t need)
{
	struct walk second;

	cspf_avoid(job->cspf, first, COST_SHARED_LINK);
	add_share(job, first, need);
	if (find_other(job, first, need, &second))
		add_share(job, &second, need);
	else if (find_other(job, first, 0, &second))
		explain(job->layout, "it is not split: no second path has a bandwidth of %s left",
			rate_name(need));
	else
		explain(job->layout, "it is not split: there is no second path to %s",
			address_name(&job->lsp->to));
}

static bool find_pair(const struct job *job, uint64_t each)
{
	struct walk first;

	if (!find_path(job, 0, each, &first))
		return false;
	if (job->lsp->protect)
		protect(job, &first, each);
	else
		balance(job, &first, each);
	job->layout->is_pair = true;
	return true;
}

/* Where a pair's first path is given and cannot be had, the second carries the traffic alone. */
static void find_second_alone(const struct job *job, uint64_t each)
{
	char why[REASON_SIZE];
	struct walk second;

	explain_failure(job, 0, each);
	if (!find_path(job, 1, each, &second))
		return;
	memcpy(why, job->layout->reason, sizeof(why));
	explain(job->layout, "it has only its second path: %.160s", why);
	add_share(job, &second, each);
	job->layout->is_pair = true;
}

static bool knows(struct ted *ted, const struct in6_addr *address, struct layout *layout)
{
	if (!ted_router_at(ted, address))
		explain(layout, "no router has announced the address %s", address_name(address));
	return !*layout->reason;
}

void layout_find(struct cspf *cspf, const struct lsp_config *lsp, struct layout *layout)
{
	struct job job = { cspf, lsp, ted_router_at(cspf->ted, &lsp->to), layout };
	uint64_t need = lsp->lcm ? lsp->bandwidth / 2 : lsp->bandwidth;
	bool is_pair = lsp->protect || lsp->lcm;
	struct walk walk;

	layout->count = 0;
	layout->is_pair = false;
	layout->reason[0] = '\0';
	if (!knows(cspf->ted, &lsp->to, layout))
		return;
	list_for_each(given, &lsp->given_paths)
		list_for_each(hop, &given->hops)
			if (!knows(cspf->ted, hop, layout))
				return;
	if (job.tail->id == router_self(cspf->ted->router)->router_id)
		explain(layout, "%s is this router's own", address_name(&lsp->to));
	else if (is_pair && find_pair(&job, need))
		return;
	else if (is_pair && lsp->given_paths.count)
		find_second_alone(&job, need);
	else if (lsp->given_paths.count)
		follow_given_paths(&job);
	else if (find_path(&job, 0, lsp->bandwidth, &walk))
		add_share(&job, &walk, lsp->bandwidth);
	else
		split(&job);
}

/* What counts against a layout, the weightiest first. */
enum { PATHS, SHARED_LINKS, FIRST_COST, SHARED_ROUTERS, TOTAL_COST, MEASURES };

static void measure_overlap(struct ted *ted, const struct route *first, const struct route *second,
			    int64_t measures[MEASURES])
{
	for (const struct hop *hop = second->hops; hop < second->hops + second->count; hop++) {
		measures[SHARED_LINKS] += route_has(first, hop->link) ||
					  route_has(first, ted_link(ted, hop->link)->far);
		for (int i = 0; i < first->count - 1; i++)
			measures[SHARED_ROUTERS] += address_equal(&first->hops[i].to, &hop->to);
	}
}

/* A pair's first path carries the traffic, so its cost comes before the standby's. */
static void measure(struct ted *ted, const struct layout *layout, int64_t measures[MEASURES])
{
	measures[PATHS] = layout->count;
	for (int i = 0; i < layout->count; i++)
		measures[TOTAL_COST] += route_cost(ted, &layout->shares[i].route);
	if (!layout->is_pair || layout->count != 2)
		return;
	measures[FIRST_COST] = route_cost(ted, &layout->shares[0].route);
	measure_overlap(ted, &layout->shares[0].route, &layout->shares[1].route, measures);
}

bool layout_is_better(struct ted *ted, const struct layout *layout, const struct layout *old)
{
	int64_t after[MEASURES] = { 0 }, before[MEASURES] = { 0 };

	measure(ted, layout, after);
	measure(ted, old, before);
	for (int i = 0; i < MEASURES; i++)
		if (after[i] != before[i])
			return after[i] < before[i];
	return false;
}
