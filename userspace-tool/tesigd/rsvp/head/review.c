// SPDX-License-Identifier: GPL-2.0
#include "review.h"
#include "install.h"
#include "path.h"

#define HOLD_TIME 250

enum condition { UNFIT, SUSPECT, SOUND };

/* Puts the wanted paths in @layout, and returns the condition of the worst. */
static enum condition get_present(const struct lsp *lsp, struct layout *layout)
{
	enum condition condition = SOUND;

	layout->count = 0;
	layout->is_pair = lsp->is_pair;
	if (lsp->is_broken)
		return UNFIT;
	list_for_each(at, &lsp->paths) {
		const struct path *path = *at;

		if (path->rank == UNWANTED)
			continue;
		if (route_cost(lsp_ted(lsp), &path->share.route) < 0)
			return UNFIT;
		if (path_is_suspect(path))
			condition = SUSPECT;
		layout->shares[path->rank] = path->share;
		layout->count++;
	}
	return layout->count ? condition : UNFIT;
}

bool lsp_needs_review(const struct lsp *lsp)
{
	const struct ted *ted = ted_get(lsp_ted(lsp));

	return !lsp_is_idle(lsp) &&
	       (*lsp->reason || lsp->is_broken || lsp->topology != ted->topology ||
		(lsp->lacked_room && lsp->room_version != ted->room_version));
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
}

/* Returns whether it has avoided a link on a guess. */
static bool lay_out(struct lsp *lsp, struct layout *layout, bool with_guesses)
{
	const struct ted_link *link;
	struct cspf cspf;
	bool has_guessed;

	prepare(lsp, &cspf);
	has_guessed = retry_exclude(&lsp->retry, &cspf, with_guesses);
	layout_find(&cspf, lsp->config, layout);
	/* If the next router restarted too, those beyond hold a reservation that was not found. A
	 * path of the same session shares it, so they are left to judge.
	 */
	if (!layout->count && lsp->inherited && !lsp->paths.count) {
		table_for_each(link, &cspf.ted->links)
			cspf.room[link->index] = link->reservable;
		layout_find(&cspf, lsp->config, layout);
	}
	lsp->topology = cspf.ted->topology;
	lsp->room_version = cspf.ted->room_version;
	lsp->lacked_room = cspf.lacked_room;
	cspf_free(&cspf);
	return has_guessed;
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

/* While a link is avoided, the refusal there says more than what a search without it lacks. */
static void take_reason(struct lsp *lsp, const struct layout *layout)
{
	int64_t wait = retry_avoids_until(&lsp->retry) - lsp_now(lsp);

	if (wait > 0 && *layout->reason)
		retry_within(&lsp->retry, wait);
	if (wait <= 0 || !*layout->reason || !*lsp->reason)
		memcpy(lsp->reason, layout->reason, REASON_SIZE);
}

static void adopt(struct lsp *lsp, const struct layout *layout)
{
	unsigned int taken = 0, kept = 0;

	lsp->is_pair = layout->is_pair;
	lsp->is_whole = !*layout->reason;
	lsp->is_broken = false;
	lsp->must_install = true;
	take_reason(lsp, layout);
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

static bool is_worth_moving(const struct lsp *lsp, const struct layout *layout,
			    const struct layout *present, enum condition condition)
{
	bool is_whole = !*layout->reason;

	if (!layout->count || condition == UNFIT)
		return layout->count;
	/* RFC 5710, 2.3: a request for another route is discarded if there is none. */
	if (is_whole != lsp->is_whole)
		return is_whole;
	return condition == SUSPECT || layout_is_better(lsp_ted(lsp), layout, present);
}

/* Returns whether it moves. With no new layout, what is up stays up: a link that the database has
 * lost may still forward.
 */
static bool decide(struct lsp *lsp, const struct layout *layout)
{
	struct layout present;
	enum condition condition = get_present(lsp, &present);

	if (is_worth_moving(lsp, layout, &present, condition)) {
		adopt(lsp, layout);
		return true;
	}
	lsp->is_broken = condition == UNFIT;
	/* The reason for a layout that is not taken says nothing of sound paths unlike it. */
	if (condition != SOUND || (layout->count && lsp->is_whole == !*layout->reason))
		take_reason(lsp, layout);
	return false;
}

void lsp_review(void *context)
{
	struct lsp *lsp = context;
	struct layout layout;

	if (lsp->head->rsvp->recovery.is_holding) {
		retry_within(&lsp->retry, HOLD_TIME);
		return;
	}
	if (!lsp_is_idle(lsp)) {
		retry_begin_review(&lsp->retry);
		if (lay_out(lsp, &layout, true) && *layout.reason)
			lay_out(lsp, &layout, false);
		retry_end_review(&lsp->retry, decide(lsp, &layout));
	}
	lsp_install(lsp);
}
