// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "layout.h"
#include "tesigd/base/bytes.h"
#include "tesigd/base/names.h"

#define explain(layout, ...) snprintf((layout)->reason, REASON_SIZE, __VA_ARGS__)

struct job {
	struct cspf *cspf;
	const struct lsp_config *lsp;
	const struct ted_router *tail;
	struct layout *layout;
};

int64_t route_cost(const struct route *route)
{
	int64_t cost = 0;

	for (int i = 0; i < route->count; i++) {
		const struct ted_link *link = ted_link(route->hops[i].link);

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

/* On the way to each router of a pin, those that come later are kept clear. */
static void bar_later(const struct job *job, const struct pin *pin, int next, bool *saved)
{
	const struct ted_router *goal = ted_router_at(&pin->hops.at[next]);
	const struct ted_link *link;

	memcpy(job->cspf->shunned, saved, job->cspf->ted->links.items.count);
	for (int i = next + 1; i <= pin->hops.count; i++) {
		const struct ted_router *later =
			i < pin->hops.count ? ted_router_at(&pin->hops.at[i]) : job->tail;

		table_for_each(link, &job->cspf->ted->links)
			job->cspf->shunned[link->index] |= link->to == later && later != goal;
	}
}

static bool find_path(const struct job *job, int number, uint64_t need, struct walk *walk)
{
	const struct pin *pin = number < job->lsp->pins.count ? &job->lsp->pins.at[number] : NULL;
	size_t size = job->cspf->ted->links.items.count;
	bool found = true, *saved;

	walk->count = 0;
	if (pin) {
		saved = memcpy(zeroed(size, 1), job->cspf->shunned, size);
		for (int i = 0; found && i < pin->hops.count; i++) {
			bar_later(job, pin, i, saved);
			found = cspf_extend(job->cspf, walk, ted_router_at(&pin->hops.at[i]), need);
		}
		memcpy(job->cspf->shunned, saved, size);
		free(saved);
	}
	return found && cspf_extend(job->cspf, walk, job->tail, need);
}

static void explain_failure(const struct job *job, int number, uint64_t need)
{
	const char *way = number < job->lsp->pins.count ? " by the routers of its path" : "";
	const char *tail = address_name(&job->lsp->to);
	struct walk walk;

	job->layout->count = 0;
	cspf_clear_costs(job->cspf);
	if (job->cspf->too_long)
		explain(job->layout, "the way to %s has more than %d hops", tail, MAX_HOPS);
	else if (find_path(job, number, 0, &walk))
		explain(job->layout, "no way to %s%s has a bandwidth of %s left", tail, way,
			rate_name(need));
	else
		explain(job->layout, "there is no way to %s%s", tail, way);
}

/* Fills paths from the shortest on. It is all or nothing. */
static void split(const struct job *job)
{
	uint64_t whole = job->lsp->bandwidth, left = whole;
	struct walk walk;

	while (left && job->layout->count < MAX_LEGS &&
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

static void follow_pins(const struct job *job)
{
	uint64_t total = 0;
	struct walk walk;

	list_for_each(pin, &job->lsp->pins)
		total += pin->weight;
	for (int i = 0; i < job->lsp->pins.count; i++) {
		uint64_t part = (uint64_t)((long double)job->lsp->bandwidth *
					   job->lsp->pins.at[i].weight / total);

		if (!find_path(job, i, part, &walk)) {
			explain_failure(job, i, part);
			return;
		}
		add_share(job, &walk, part);
	}
}

static bool find_pair(const struct job *job, uint64_t each)
{
	const struct lsp_config *lsp = job->lsp;
	struct layout *layout = job->layout;
	struct walk first, second;
	bool found;

	if (!find_path(job, 0, each, &first))
		return false;
	cspf_avoid(job->cspf, &first, lsp->protect ? COST_BARRED : COST_SHARED_LINK);
	if (!lsp->protect)
		add_share(job, &first, each);
	found = find_path(job, 1, each, &second) ||
		(lsp->protect && !lsp->pins.count &&
		 cspf_untangle(job->cspf, &first, &second, each));
	if (lsp->protect)
		add_share(job, &first, each);
	if (found)
		add_share(job, &second, each);
	if (found && route_equal(&layout->shares[0].route, &layout->shares[1].route))
		layout->count = 1;
	if (layout->count == 1)
		explain(layout, "%s: no %s path has a bandwidth of %s left",
			lsp->protect ? "it has no standby" : "it is not split",
			lsp->protect ? "disjoint" : "second", rate_name(each));
	layout->is_pair = true;
	return true;
}

static bool knows(const struct in6_addr *address, struct layout *layout)
{
	if (!ted_router_at(address))
		explain(layout, "no router has announced the address %s", address_name(address));
	return !*layout->reason;
}

void layout_find(struct cspf *cspf, const struct lsp_config *lsp, struct layout *layout)
{
	struct job job = { cspf, lsp, ted_router_at(&lsp->to), layout };
	uint64_t need = lsp->lcm ? lsp->bandwidth / 2 : lsp->bandwidth;
	bool is_pair = lsp->protect || lsp->lcm;
	struct walk walk;

	layout->count = 0;
	layout->is_pair = false;
	layout->reason[0] = '\0';
	if (!knows(&lsp->to, layout))
		return;
	list_for_each(pin, &lsp->pins)
		list_for_each(hop, &pin->hops)
			if (!knows(hop, layout))
				return;
	if (job.tail->id == config.self.router_id)
		explain(layout, "%s is this router's own", address_name(&lsp->to));
	else if (is_pair && find_pair(&job, need))
		return;
	else if (is_pair && lsp->pins.count)
		explain_failure(&job, 0, need);
	else if (lsp->pins.count)
		follow_pins(&job);
	else if (find_path(&job, 0, lsp->bandwidth, &walk))
		add_share(&job, &walk, lsp->bandwidth);
	else
		split(&job);
}
