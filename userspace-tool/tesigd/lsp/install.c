// SPDX-License-Identifier: GPL-2.0
/* An LSP's route. */
#include <errno.h>
#include <stdlib.h>

#include "head.h"
#include "tesigd/plane/plane.h"

#define MAX_IN_USE (2 * MAX_LEGS)
#define WHOLE_WEIGHT 10000
#define RETRY_TIME 5000
/* The module adds its own moves to a report, so one that is merely repeated makes it move twice. */
#define REPORT_AGAIN 20000
#define REPORT_LIFETIME 30000

/* The best that there is of these is used. */
enum standing { UNFIT, DOUBTED, PARTIAL, OLD, COMPLETE };

static bool is_complete(const struct lsp *lsp)
{
	list_for_each(leg, &lsp->legs)
		if ((*leg)->rank != UNWANTED && (!(*leg)->label || (*leg)->doubt >= 0))
			return false;
	return !lsp->is_broken;
}

static enum standing standing_of(const struct leg *leg, bool complete)
{
	if (!leg->label || (leg->rank == UNWANTED && !leg->in_use))
		return UNFIT;
	if (leg->doubt >= 0)
		return DOUBTED;
	if (complete && leg->rank != UNWANTED)
		return COMPLETE;
	return leg->rank == UNWANTED ? OLD : PARTIAL;
}

static void choose_legs(struct lsp *lsp)
{
	bool complete = is_complete(lsp);
	enum standing best = DOUBTED;

	list_for_each(leg, &lsp->legs)
		if (standing_of(*leg, complete) > best)
			best = standing_of(*leg, complete);
	list_for_each(at, &lsp->legs) {
		struct leg *leg = *at;
		enum standing standing = standing_of(leg, complete);
		bool use = standing == best || (best == OLD && standing == PARTIAL && leg->in_use);

		lsp->must_install |= use != leg->in_use;
		leg->in_use = use;
		if (!use && leg->rank == UNWANTED)
			leg_retire(leg);
	}
	if (best == COMPLETE)
		lsp->failures = 0;
}

static int compare_legs(const void *left, const void *right)
{
	const struct leg *a = *(struct leg *const *)left, *b = *(struct leg *const *)right;

	return b->in_use - a->in_use ?: a->order - b->order ?: b->rank - a->rank;
}

static struct next_hop hop_of(const struct leg *leg)
{
	const struct link *link = rsvp_first_link(leg->state);
	const struct route *route = &leg->share.route;
	bool tunnels = leg->lsp->fec.size == sizeof(struct in_addr);

	return (struct next_hop){ .op = tunnels ? TEPLANE_OP_PUSH_GPT : TEPLANE_OP_PUSH,
				  .label = leg->label,
				  .tail = route->hops[route->count - 1].to,
				  .ifindex = link->ifindex,
				  .via = link->peer.address };
}

/* The load of the busiest link, and the bandwidth of the narrowest. */
static uint32_t measure(const struct leg *leg, uint64_t *rate)
{
	double most = 0;

	*rate = rsvp_first_link(leg->state)->config.bandwidth ?: 1;
	for (int i = 0; i < leg->share.route.count; i++) {
		const struct ted_link *link = ted_link(leg->share.route.hops[i].link);

		if (!link || !link->bandwidth)
			continue;
		if (link->bandwidth < *rate)
			*rate = link->bandwidth;
		if ((double)link->load / (double)link->bandwidth > most)
			most = (double)link->load / (double)link->bandwidth;
	}
	return most * TEPLANE_WHOLE < TEPLANE_MAX_LOAD ? (uint32_t)(most * TEPLANE_WHOLE) :
							 TEPLANE_MAX_LOAD;
}

static int count_in_use(const struct lsp *lsp)
{
	int count = 0;

	list_for_each(leg, &lsp->legs)
		count += (*leg)->in_use;
	return count < MAX_IN_USE ? count : MAX_IN_USE;
}

static bool uses_lcm(const struct lsp *lsp)
{
	return lsp->config->lcm && lsp->is_pair && count_in_use(lsp) == 2;
}

void lsp_report_loads(void *context)
{
	struct lsp *lsp = context;

	if (!uses_lcm(lsp))
		return;
	list_for_each(at, &lsp->legs) {
		struct leg *leg = *at;
		struct next_hop hop = hop_of(leg);
		uint32_t load = measure(leg, &hop.rate);

		if (!leg->in_use || (load == leg->load && leg->reported &&
				     loop_now() < leg->reported + REPORT_AGAIN))
			continue;
		leg->load = load;
		leg->reported = loop_now();
		plane_report(&hop, load, REPORT_LIFETIME);
	}
	timer_within(&lsp->report_timer, REPORT_AGAIN / 4);
}

static int set_route(struct lsp *lsp, int count)
{
	struct next_hop hops[MAX_IN_USE];
	double total = 0;

	for (int i = 0; i < count; i++)
		total += (double)lsp->legs.at[i]->share.bandwidth + 1;
	for (int i = 0; i < count; i++) {
		struct leg *leg = lsp->legs.at[i];

		hops[i] = hop_of(leg);
		if (uses_lcm(lsp))
			measure(leg, &hops[i].rate);
		else if (lsp->is_pair)
			hops[i].backup = i;
		else if (count > 1)
			hops[i].weight =
				(uint32_t)(WHOLE_WEIGHT * ((double)leg->share.bandwidth + 1) / total + 0.5) ?:
					1;
	}
	return plane_set_route(&lsp->fec, hops, count, uses_lcm(lsp));
}

bool lsp_is_up(const struct lsp *lsp)
{
	return count_in_use(lsp) && !lsp->refusal;
}

static void write_route(struct lsp *lsp, int count)
{
	int error = 0;

	if (count || lsp_is_idle(lsp))
		error = set_route(lsp, count);
	else if (lsp->has_route)
		plane_delete_route(&lsp->fec);
	lsp->has_route = count || lsp_is_idle(lsp);
	lsp->inherited = false;
	lsp->must_install = error && error != EEXIST;
	if (error == EEXIST) {
		lsp->refusal = "another owner has a route for its fec";
	} else if (error) {
		if (!lsp->refusal && error != ENODEV)
			report("lsp %s: its route is refused: %s", lsp->config->name,
			       plane_cause());
		lsp->refusal = "the module refuses its route; the log says why";
		timer_within(&lsp->review_timer, RETRY_TIME);
	} else {
		lsp->refusal = NULL;
	}
}

void lsp_install(struct lsp *lsp)
{
	/* Its old legs may not all have been found. */
	if (lsp->inherited && restart_is_holding())
		return;
	choose_legs(lsp);
	if (lsp->legs.count)
		qsort(lsp->legs.at, lsp->legs.count, sizeof(struct leg *), compare_legs);
	if (lsp->must_install && (count_in_use(lsp) || !lsp->inherited)) {
		write_route(lsp, count_in_use(lsp));
		lsp_report_loads(lsp);
	}
	if (lsp_is_up(lsp) == lsp->was_up)
		return;
	lsp->was_up = !lsp->was_up;
	if (lsp->was_up)
		report("lsp %s is up", lsp->config->name);
	else
		report("lsp %s is down: %s", lsp->config->name,
		       lsp->refusal	    ?:
			       *lsp->reason ? lsp->reason :
					      "it is being signalled anew");
}
