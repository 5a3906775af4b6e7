// SPDX-License-Identifier: GPL-2.0
/* Lays an LSP out anew, and makes before it breaks (RFC 3209, 4.6.4). */
#include <stdlib.h>
#include <string.h>

#include "head.h"

#define REST_TIME 1000 /* between two searches that nothing urgent calls for */
#define FIRST_RETRY 250
#define MAX_DOUBLINGS 5
#define SHUN_TIME 3000

void lsp_review_soon(struct lsp *lsp)
{
	timer_by(&lsp->review_timer, lsp->rests_until);
}

void lsp_recheck_later(struct lsp *lsp)
{
	int64_t due = loop_now() + SHUN_TIME;

	if (lsp->recheck_at < due)
		lsp->recheck_at = due;
}

static int back_off(int time, int tries)
{
	return time << (tries < MAX_DOUBLINGS ? tries : MAX_DOUBLINGS);
}

void lsp_note_failure(struct lsp *lsp, const struct hop *hop)
{
	int64_t now = loop_now();

	lsp->is_broken = true;
	lsp->rests_until =
		now + (lsp->failures ? loop_jitter(back_off(FIRST_RETRY, lsp->failures)) : 0);
	lsp->failures++;
	if (hop) {
		lsp->shunned = hop->link;
		lsp->shunned_until = now + SHUN_TIME;
	}
	lsp_recheck_later(lsp);
	timer_at(&lsp->review_timer, lsp->rests_until);
}

/* Of the wanted legs, or -1 if they will not do. */
static int64_t present_cost(const struct lsp *lsp, int *count)
{
	int64_t total = 0;

	*count = 0;
	list_for_each(leg, &lsp->legs) {
		int64_t cost = route_cost(&(*leg)->share.route);

		if ((*leg)->rank == UNWANTED)
			continue;
		if (cost < 0 || (*leg)->doubt >= 0)
			return -1;
		total += cost;
		++*count;
	}
	return *count && !lsp->is_broken ? total : -1;
}

bool lsp_needs_review(const struct lsp *lsp)
{
	return !lsp_is_idle(lsp) &&
	       (!lsp->is_whole || lsp->is_broken || lsp->shape != ted_get()->shape);
}

/* What the legs of @tunnel hold on @link, or only those before @end. */
static uint64_t held(const struct lsp *lsp, uint32_t tunnel, struct link_id link, struct leg **end)
{
	uint64_t most = 0;

	list_for_each(leg, &lsp->legs) {
		if (leg == end)
			break;
		if ((*leg)->tunnel == tunnel && (*leg)->share.bandwidth > most &&
		    route_has(&(*leg)->share.route, link))
			most = (*leg)->share.bandwidth;
	}
	return most;
}

static void shun(struct cspf *cspf, struct link_id id)
{
	const struct ted_link *link = ted_link(id);

	if (link)
		cspf->shunned[link->index] = true;
}

/* What the LSP holds already is free to it. */
static void prepare(const struct lsp *lsp, struct cspf *cspf)
{
	cspf_init(cspf);
	list_for_each(leg, &lsp->legs) {
		const struct share *share = &(*leg)->share;

		if ((*leg)->doubt >= 0)
			shun(cspf, share->route.hops[(*leg)->doubt].link);
		for (int i = 0; i < share->route.count; i++) {
			const struct ted_link *link = ted_link(share->route.hops[i].link);
			uint64_t counted =
				held(lsp, (*leg)->tunnel, share->route.hops[i].link, leg);
			uint64_t *room = link ? &cspf->room[link->index] : NULL;

			if (!room || share->bandwidth <= counted)
				continue;
			*room += share->bandwidth - counted;
			if (*room > link->reservable)
				*room = link->reservable;
		}
	}
	if (loop_now() < lsp->shunned_until)
		shun(cspf, lsp->shunned);
}

static bool is_better(const struct lsp *lsp, const struct layout *layout)
{
	int count;
	int64_t present = present_cost(lsp, &count), cost = 0;

	if (present < 0 || lsp->is_whole != !*layout->reason)
		return present < 0 || !lsp->is_whole;
	for (int i = 0; i < layout->count; i++)
		cost += route_cost(&layout->shares[i].route);
	return layout->count < count || (layout->count == count && cost < present);
}

static struct leg *leg_like(const struct lsp *lsp, const struct share *share, unsigned int taken)
{
	list_for_each(leg, &lsp->legs)
		if ((*leg)->tunnel < MAX_LEGS && !(taken & 1U << (*leg)->tunnel) && (*leg)->label &&
		    (*leg)->share.bandwidth == share->bandwidth &&
		    route_equal(&(*leg)->share.route, &share->route))
			return *leg;
	return NULL;
}

/* The free one that already holds most along the route. */
static uint32_t tunnel_for(const struct lsp *lsp, const struct route *route, unsigned int taken)
{
	uint32_t best = MAX_LEGS;
	uint64_t most = 0;

	for (uint32_t tunnel = 0; tunnel < MAX_LEGS; tunnel++) {
		uint64_t sum = 0;

		for (int i = 0; i < route->count; i++)
			sum += held(lsp, tunnel, route->hops[i].link, NULL);
		if (!(taken & 1U << tunnel) && (best == MAX_LEGS || sum > most)) {
			best = tunnel;
			most = sum;
		}
	}
	return best;
}

static void signal_share(struct lsp *lsp, const struct share *share, uint32_t tunnel, int rank)
{
	static uint16_t lsp_id;
	struct rsvp_order order = {
		.key = { .session = { .tail = share->route.hops[share->route.count - 1].to,
				      .tunnel = tunnel },
			 .head = config.self.address },
		.bandwidth = share->bandwidth,
		.route = share->route,
	};
	bool is_first = !lsp->legs.count;

	memcpy(order.key.session.extended, lsp->id, sizeof(lsp->id));
	/* An earlier run's paths may still be about, under their own numbers. */
	lsp_id = lsp_id ?: random();
	do
		order.key.lsp_id = ++lsp_id;
	while (rsvp_exists(&order.key));
	if (leg_signal(lsp, &order, rank) && (is_first || rank))
		ted_reserve(&share->route, share->bandwidth);
}

static void adopt(struct lsp *lsp, const struct layout *layout)
{
	unsigned int taken = 0, kept = 0;

	lsp->is_pair = layout->is_pair;
	lsp->is_whole = !*layout->reason;
	lsp->is_broken = false;
	lsp->must_install = true;
	memcpy(lsp->reason, layout->reason, REASON_SIZE);
	list_for_each(leg, &lsp->legs)
		(*leg)->rank = UNWANTED;
	for (int rank = 0; rank < layout->count; rank++) {
		struct leg *leg = leg_like(lsp, &layout->shares[rank], taken);

		if (!leg)
			continue;
		leg->rank = rank;
		leg->order = rank;
		timer_stop(&leg->timer);
		taken |= 1U << leg->tunnel;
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

/* With no new layout, what is up stays up: a link that the database has lost may still forward. */
static void make_do(struct lsp *lsp, const struct layout *layout)
{
	int count;

	if (present_cost(lsp, &count) >= 0)
		return;
	lsp->is_broken = true;
	if (loop_now() >= lsp->shunned_until)
		memcpy(lsp->reason, layout->reason, REASON_SIZE);
}

static void lay_out(struct lsp *lsp, struct layout *layout)
{
	const struct ted_link *link;
	struct cspf cspf;

	list_for_each(leg, &lsp->legs)
		ted_name_links(&(*leg)->share.route);
	prepare(lsp, &cspf);
	layout_find(&cspf, lsp->config, layout);
	/* If the next router restarted too, those beyond hold a reservation that was not found. A
	 * path of the same session shares it, so they are left to judge.
	 */
	if (!layout->count && lsp->inherited && !lsp->legs.count) {
		table_for_each(link, &cspf.ted->links)
			cspf.room[link->index] = link->reservable;
		layout_find(&cspf, lsp->config, layout);
	}
	lsp->shape = cspf.ted->shape;
	cspf_free(&cspf);
}

/* The layout that follows a failure avoids the link at fault, and the database may still count the
 * failed path's bandwidth. Both pass with no change of the database's shape, so the LSP is laid out
 * again. A better path may fail in turn, so that goes on, ever less often, until there is none.
 */
static void plan_recheck(struct lsp *lsp, int64_t now, bool moves)
{
	if (lsp->recheck_at && lsp->recheck_at <= now) {
		lsp->rechecks = moves ? lsp->rechecks + 1 : 0;
		lsp->recheck_at = moves ? now + back_off(SHUN_TIME, lsp->rechecks) : 0;
	}
	if (lsp->recheck_at)
		timer_by(&lsp->review_timer, lsp->recheck_at);
}

void lsp_review(void *context)
{
	static struct layout layout;
	struct lsp *lsp = context;
	int64_t now = loop_now();
	bool moves;

	if (restart_is_holding()) {
		timer_after(&lsp->review_timer, FIRST_RETRY);
		return;
	}
	if (!lsp_is_idle(lsp)) {
		lsp->rests_until = now + REST_TIME;
		lay_out(lsp, &layout);
		if (now < lsp->shunned_until && (!layout.count || *layout.reason))
			timer_by(&lsp->review_timer, lsp->shunned_until);
		moves = layout.count && is_better(lsp, &layout);
		plan_recheck(lsp, now, moves);
		if (!layout.count)
			make_do(lsp, &layout);
		else if (moves)
			adopt(lsp, &layout);
	}
	lsp_install(lsp);
}
