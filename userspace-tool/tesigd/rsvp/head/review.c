// SPDX-License-Identifier: GPL-2.0
#include "review.h"
#include "install.h"
#include "path.h"
#include "retry.h"

#define REST_TIME SECOND /* between two searches that nothing urgent calls for */
#define HOLD_TIME 250

/* The wanted paths. False if they will not do. */
static bool get_present(const struct lsp *lsp, struct layout *layout)
{
	layout->count = 0;
	layout->is_pair = lsp->is_pair;
	if (lsp->is_broken)
		return false;
	list_for_each(at, &lsp->paths) {
		const struct path *path = *at;

		if (path->rank == UNWANTED)
			continue;
		if (route_cost(lsp_ted(lsp), &path->share.route) < 0 || path_is_suspect(path))
			return false;
		layout->shares[path->rank] = path->share;
		layout->count++;
	}
	return layout->count;
}

bool lsp_needs_review(const struct lsp *lsp)
{
	const struct ted *ted = ted_get(lsp_ted(lsp));

	return !lsp_is_idle(lsp) && (!lsp->is_whole || lsp->is_broken || lsp->shape != ted->shape ||
				     (lsp->lacked_room && lsp->rooms != ted->rooms));
}

/* What the paths of @tunnel hold on @link, or only those before @end. */
static uint64_t held(const struct lsp *lsp, uint32_t tunnel, struct link_id link, struct path **end)
{
	uint64_t most = 0;

	list_for_each(path, &lsp->paths) {
		if (path == end)
			break;
		if ((*path)->tunnel == tunnel && (*path)->share.bandwidth > most &&
		    route_has(&(*path)->share.route, link))
			most = (*path)->share.bandwidth;
	}
	return most;
}

/* What the LSP holds already is free to it. */
static void credit(const struct lsp *lsp, struct path **path, struct cspf *cspf)
{
	const struct share *share = &(*path)->share;

	for (int i = 0; i < share->route.count; i++) {
		const struct ted_link *link = ted_link(cspf->ted, share->route.hops[i].link);
		uint64_t counted = held(lsp, (*path)->tunnel, share->route.hops[i].link, path);
		uint64_t *room = link ? &cspf->room[link->index] : NULL;

		if (!room || share->bandwidth <= counted)
			continue;
		*room += share->bandwidth - counted;
		if (*room > link->reservable)
			*room = link->reservable;
	}
}

static void prepare(const struct lsp *lsp, struct cspf *cspf)
{
	cspf_init(cspf, lsp_ted(lsp));
	list_for_each(at, &lsp->paths) {
		struct path *path = *at;

		ted_name_links(cspf->ted, &path->share.route);
		credit(lsp, at, cspf);
		if (path_is_suspect(path))
			cspf_exclude_link(cspf, path->share.route.hops[path->suspect_hop].link);
		if (path->suspect_router)
			cspf_exclude_router(cspf, ted_router(cspf->ted, path->suspect_router));
	}
	for (int i = 0; i < MAX_AVOIDED; i++)
		if (lsp_now(lsp) < lsp->avoided[i].until)
			cspf_exclude_link(cspf, lsp->avoided[i].link);
}

static void lay_out(struct lsp *lsp, struct layout *layout)
{
	const struct ted_link *link;
	struct cspf cspf;

	prepare(lsp, &cspf);
	layout_find(&cspf, lsp->config, layout);
	/* If the next router restarted too, those beyond hold a reservation that was not found. A
	 * path of the same session shares it, so they are left to judge.
	 */
	if (!layout->count && lsp->inherited && !lsp->paths.count) {
		table_for_each(link, &cspf.ted->links)
			cspf.room[link->index] = link->reservable;
		layout_find(&cspf, lsp->config, layout);
	}
	lsp->shape = cspf.ted->shape;
	lsp->rooms = cspf.ted->rooms;
	lsp->lacked_room = cspf.lacked_room;
	cspf_free(&cspf);
}

static struct path *path_like(const struct lsp *lsp, const struct share *share, unsigned int taken)
{
	list_for_each(at, &lsp->paths) {
		struct path *path = *at;

		if (path->tunnel < MAX_PATHS && !(taken & 1U << path->tunnel) && path->label &&
		    path->share.bandwidth == share->bandwidth &&
		    route_equal(&path->share.route, &share->route))
			return path;
	}
	return NULL;
}

/* The free one that already holds most along the route. */
static uint32_t tunnel_for(const struct lsp *lsp, const struct route *route, unsigned int taken)
{
	uint32_t best = MAX_PATHS;
	uint64_t most = 0;

	for (uint32_t tunnel = 0; tunnel < MAX_PATHS; tunnel++) {
		uint64_t sum = 0;

		for (int i = 0; i < route->count; i++)
			sum += held(lsp, tunnel, route->hops[i].link, NULL);
		if (!(taken & 1U << tunnel) && (best == MAX_PATHS || sum > most)) {
			best = tunnel;
			most = sum;
		}
	}
	return best;
}

static void signal_share(struct lsp *lsp, const struct share *share, uint32_t tunnel, int rank)
{
	struct head *head = lsp->head;
	struct rsvp_order order = {
		.key = { .session = { .tail = share->route.hops[share->route.count - 1].to,
				      .tunnel = tunnel },
			 .head = router_self(head->router)->address },
		.bandwidth = share->bandwidth,
		.route = share->route,
	};
	bool is_first = !lsp->paths.count;

	memcpy(order.key.session.extended, lsp->id, sizeof(lsp->id));
	do
		order.key.lsp_id = ++head->last_lsp_id;
	while (state_find(head->rsvp, &order.key));
	if (path_start(lsp, &order, rank) && (is_first || rank))
		ted_reserve(lsp_ted(lsp), &share->route, share->bandwidth);
}

static void adopt(struct lsp *lsp, const struct layout *layout)
{
	unsigned int taken = 0, kept = 0;

	lsp->is_pair = layout->is_pair;
	lsp->is_whole = !*layout->reason;
	lsp->is_broken = false;
	lsp->must_install = true;
	memcpy(lsp->reason, layout->reason, REASON_SIZE);
	list_for_each(path, &lsp->paths)
		(*path)->rank = UNWANTED;
	for (int rank = 0; rank < layout->count; rank++) {
		struct path *path = path_like(lsp, &layout->shares[rank], taken);

		if (!path)
			continue;
		path->rank = rank;
		path->order = rank;
		timer_stop(&path->timer);
		taken |= 1U << path->tunnel;
		kept |= 1U << rank;
	}
	for (int rank = 0; rank < layout->count; rank++) {
		uint32_t tunnel = tunnel_for(lsp, &layout->shares[rank].route, taken);

		if (kept & 1U << rank)
			continue;
		taken |= 1U << tunnel;
		signal_share(lsp, &layout->shares[rank], tunnel, rank);
	}
}

/* Returns whether it moves. With no new layout, what is up stays up: a link that the database has
 * lost may still forward.
 */
static bool decide(struct lsp *lsp, const struct layout *layout)
{
	bool avoids = lsp_now(lsp) < retry_avoids_until(lsp), is_whole = !*layout->reason;
	struct layout present;
	bool will_do = get_present(lsp, &present);

	if (avoids && !is_whole)
		timer_by(&lsp->review_timer, retry_avoids_until(lsp));
	if (layout->count &&
	    (!will_do ||
	     (is_whole == lsp->is_whole ? layout_is_better(lsp_ted(lsp), layout, &present) :
					  is_whole))) {
		adopt(lsp, layout);
		return true;
	}
	lsp->is_broken |= !will_do;
	if (!avoids && (!will_do || (layout->count && !lsp->is_whole)))
		memcpy(lsp->reason, layout->reason, REASON_SIZE);
	return false;
}

void lsp_review(void *context)
{
	struct lsp *lsp = context;
	struct layout layout;

	if (lsp->head->rsvp->recovery.is_holding) {
		timer_after(&lsp->review_timer, HOLD_TIME);
		return;
	}
	if (!lsp_is_idle(lsp)) {
		int failures = lsp->failures;
		bool moves;

		lsp->rests_until = lsp_now(lsp) + REST_TIME;
		lay_out(lsp, &layout);
		moves = decide(lsp, &layout);
		if (lsp->failures == failures)
			retry_plan_recheck(lsp, moves);
	}
	lsp_install(lsp);
}
