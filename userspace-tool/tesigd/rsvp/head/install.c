// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "install.h"
#include "log.h"
#include "path.h"

#define MAX_IN_USE (2 * MAX_PATHS)
#define WHOLE_WEIGHT 10000
#define RETRY_TIME 5000
/* The module adds its own moves to a report, so one that is merely repeated makes it move twice. */
#define REPORT_AGAIN 20000
#define REPORT_LIFETIME 30000

/* The best that there is of these is used. */
enum standing { UNFIT, SUSPECT, PARTIAL, OLD, COMPLETE };

static bool is_complete(const struct lsp *lsp)
{
	list_for_each(path, &lsp->paths)
		if ((*path)->rank != UNWANTED && (!(*path)->label || path_is_suspect(*path)))
			return false;
	return !lsp->is_broken;
}

static enum standing standing_of(const struct path *path, bool complete)
{
	if (!path->label || (path->rank == UNWANTED && !path->in_use))
		return UNFIT;
	if (path_is_suspect(path))
		return SUSPECT;
	if (complete && path->rank != UNWANTED)
		return COMPLETE;
	return path->rank == UNWANTED ? OLD : PARTIAL;
}

static void choose_paths(struct lsp *lsp)
{
	bool complete = is_complete(lsp);
	enum standing best = SUSPECT;

	list_for_each(path, &lsp->paths)
		if (standing_of(*path, complete) > best)
			best = standing_of(*path, complete);
	list_for_each(at, &lsp->paths) {
		struct path *path = *at;
		enum standing standing = standing_of(path, complete);
		bool use = standing == best || (best == OLD && standing == PARTIAL && path->in_use);

		lsp->must_install |= use != path->in_use;
		path->in_use = use;
		if (!use && path->rank == UNWANTED)
			path_retire(path);
	}
	/* One that makes do without a path that was refused has not succeeded. */
	if (best == COMPLETE && (lsp->is_whole || lsp_now(lsp) >= retry_avoids_until(&lsp->retry)))
		retry_forget_failures(&lsp->retry);
}

static int compare_paths(const void *left, const void *right)
{
	const struct path *a = *(struct path *const *)left, *b = *(struct path *const *)right;

	return b->in_use - a->in_use ?: a->order - b->order ?: b->rank - a->rank;
}

static struct next_hop hop_of(const struct path *path)
{
	const struct link *link = path->state->out.link;
	bool tunnels = path->lsp->config->fec.size == sizeof(struct in_addr);

	return (struct next_hop){ .op = tunnels ? TEPLANE_OP_PUSH_GPT : TEPLANE_OP_PUSH,
				  .label = path->label,
				  .tail = *path_tail(path),
				  .ifindex = link->ifindex,
				  .via = link->peer.neighbour->address };
}

/* The load of the busiest link, and the bandwidth of the narrowest. */
static uint32_t measure(const struct path *path, uint64_t *rate)
{
	double most = 0;

	*rate = path->state->out.link->config.bandwidth ?: 1;
	for (int i = 0; i < path->share.route.count; i++) {
		const struct ted_link *link =
			ted_link(lsp_ted(path->lsp), path->share.route.hops[i].link);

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

static bool uses_lcm(const struct lsp *lsp)
{
	return lsp->config->lcm && lsp->is_pair && lsp_count_in_use(lsp) == 2;
}

void lsp_report_loads(void *context)
{
	struct lsp *lsp = context;

	if (!uses_lcm(lsp))
		return;
	list_for_each(at, &lsp->paths) {
		struct path *path = *at;
		struct next_hop hop = hop_of(path);
		uint32_t load = measure(path, &hop.rate);

		if (!path->in_use || (load == path->load && path->reported &&
				      lsp_now(lsp) < path->reported + REPORT_AGAIN))
			continue;
		path->load = load;
		path->reported = lsp_now(lsp);
		plane_report(lsp->head->router, &hop, load, REPORT_LIFETIME);
	}
	timer_within(&lsp->report_timer, REPORT_AGAIN / 4);
}

static int set_route(struct lsp *lsp, int count)
{
	struct next_hop hops[MAX_IN_USE];
	double total = 0;

	for (int i = 0; i < count; i++)
		total += (double)lsp->paths.at[i]->share.bandwidth + 1;
	for (int i = 0; i < count; i++) {
		struct path *path = lsp->paths.at[i];

		hops[i] = hop_of(path);
		if (uses_lcm(lsp))
			measure(path, &hops[i].rate);
		else if (lsp->is_pair)
			hops[i].backup = i;
		else if (count > 1)
			hops[i].weight =
				(uint32_t)(WHOLE_WEIGHT * ((double)path->share.bandwidth + 1) / total + 0.5) ?:
					1;
	}
	return fib_set(lsp->head->router, &lsp->fib_route, hops, count, uses_lcm(lsp));
}

static void write_route(struct lsp *lsp, int count)
{
	struct router *router = lsp->head->router;
	int error = 0;

	if (count || lsp_is_idle(lsp))
		error = set_route(lsp, count < MAX_IN_USE ? count : MAX_IN_USE);
	else
		fib_delete(router, &lsp->fib_route);
	lsp->inherited = false;
	lsp->must_install = error && error != EEXIST;
	if (error == EEXIST) {
		lsp->refusal = "another owner has a route for its fec";
	} else if (error) {
		if (!lsp->refusal && error != ENODEV)
			router_log(router, "lsp %s: its route is refused: %s", lsp->config->name,
				   plane_cause(router));
		lsp->refusal = "the module refuses its route; the log says why";
		retry_within(&lsp->retry, RETRY_TIME);
	} else {
		lsp->refusal = NULL;
	}
}

void lsp_install(void *context)
{
	struct lsp *lsp = context;

	timer_stop(&lsp->install_timer);
	/* Its old paths may not all have been found. */
	if (lsp->inherited && lsp->head->rsvp->recovery.is_holding)
		return;
	choose_paths(lsp);
	if (lsp->paths.count)
		qsort(lsp->paths.at, lsp->paths.count, sizeof(struct path *), compare_paths);
	if (lsp->must_install && (lsp_count_in_use(lsp) || !lsp->inherited)) {
		write_route(lsp, lsp_count_in_use(lsp));
		lsp_report_loads(lsp);
	}
	lsp_log_changes(lsp);
}
