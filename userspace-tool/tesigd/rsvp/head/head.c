// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "head.h"
#include "install.h"
#include "log.h"
#include "path.h"
#include "review.h"
#include "tesigd/base/container.h"
#include "tesigd/rsvp/signal/recovery.h"

static void review_now(struct lsp *lsp)
{
	lsp->must_install = true;
	retry_within(&lsp->retry, 0);
}

static void invalidated(struct fib_route *route)
{
	review_now(container_of(route, struct lsp, fib_route));
}

static struct lsp *add(struct head *head, const struct lsp_config *wanted)
{
	struct clock *clock = &head->router->clock;
	struct lsp *lsp = zeroed(1, sizeof(*lsp));

	memcpy(lsp->id, wanted->id, sizeof(lsp->id));
	lsp->head = head;
	lsp->config = wanted;
	lsp->fib_route.invalidated = invalidated;
	retry_init(&lsp->retry, head->router, lsp_review, lsp);
	timer_init(&lsp->install_timer, clock, BULK, lsp_install, lsp);
	timer_init(&lsp->report_timer, clock, BULK, lsp_report_loads, lsp);
	lsp_log_init(lsp);
	table_add(&head->lsps, lsp);
	return lsp;
}

static void release_route(struct lsp *lsp)
{
	if (lsp->holds_route)
		fib_release(lsp->head->router, &lsp->fib_route);
	lsp->holds_route = false;
	lsp->inherited = false;
}

static void remove_lsp(struct lsp *lsp)
{
	release_route(lsp);
	for (int i = lsp->paths.count; i--;)
		path_abandon(lsp->paths.at[i]);
	retry_free(&lsp->retry);
	timer_stop(&lsp->install_timer);
	timer_stop(&lsp->report_timer);
	timer_stop(&lsp->logged.timer);
	table_remove(&lsp->head->lsps, lsp);
	free(lsp->paths.at);
	free(lsp);
}

static void follow(struct lsp *lsp, const struct lsp_config *wanted)
{
	bool changed = !lsp_config_same_paths(lsp->config, wanted);

	if (memcmp(&lsp->fib_route.fec, &wanted->fec, sizeof(wanted->fec)) != 0)
		release_route(lsp);
	if (!lsp->holds_route || changed || lsp->config->on_demand != wanted->on_demand)
		review_now(lsp);
	if (changed)
		retry_forget_failures(&lsp->retry);
	lsp->is_broken |= changed;
	lsp->demanded |= lsp->paths.count;
	lsp->config = wanted;
}

static void hold_route(struct lsp *lsp)
{
	if (lsp->holds_route)
		return;
	lsp->holds_route = true;
	lsp->inherited = fib_hold(lsp->head->router, &lsp->fib_route, &lsp->config->fec);
	lsp->demanded |= lsp->inherited;
}

static bool is_among(const struct lsp_config *config, const lsp_configs *configs)
{
	return (uintptr_t)config - (uintptr_t)configs->at < configs->count * sizeof(*config);
}

/* Two LSPs may have traded their fecs, so every route is released before any is taken. */
void head_configure(struct head *head, const lsp_configs *configs)
{
	struct lsp *lsp;

	head->configs = configs;
	list_for_each(wanted, configs)
		follow(table_find(&head->lsps, wanted->id) ?: add(head, wanted), wanted);
	table_for_each_safe(lsp, &head->lsps)
		if (!is_among(lsp->config, configs))
			remove_lsp(lsp);
	table_for_each(lsp, &head->lsps)
		hold_route(lsp);
}

void head_hear_of_database(struct head *head)
{
	struct lsp *lsp;

	table_for_each(lsp, &head->lsps) {
		if (lsp_needs_review(lsp))
			retry_soon(&lsp->retry);
		if (lsp->config->lcm)
			timer_within(&lsp->report_timer, 0);
	}
}

void head_hear_of_packet(struct head *head, const struct fec *packet)
{
	struct fib_route *route = fib_match(head->router, packet);
	struct lsp *lsp;

	/* The route may be another protocol's. */
	if (!route || route->invalidated != invalidated)
		return;
	lsp = container_of(route, struct lsp, fib_route);
	if (!lsp_is_idle(lsp))
		return;
	lsp->demanded = true;
	retry_within(&lsp->retry, 0);
}

void head_end_recovery(struct head *head)
{
	struct lsp *lsp;

	table_for_each(lsp, &head->lsps) {
		if (lsp->inherited)
			review_now(lsp);
		lsp->inherited = false;
	}
}

static void found(struct rsvp *rsvp, const struct rsvp_order *old)
{
	struct lsp *lsp = table_find(&rsvp->head->lsps, old->key.session.extended);
	struct rsvp_order order = *old;
	struct path *path;

	if (!lsp || !lsp->inherited || lsp->paths.count >= 2 * MAX_PATHS)
		return;
	path = path_start(lsp, &order, UNWANTED);
	if (path)
		path->in_use = true;
	lsp->is_pair = lsp->config->protect || lsp->config->lcm;
	recovery_note_old_path(rsvp);
}

static const struct head_ops ops = {
	.reserved = path_hear_reserved,
	.suspect = path_hear_suspect,
	.failed = path_hear_failed,
	.found = found,
};

void head_start(struct rsvp *rsvp)
{
	struct head *head = zeroed(1, sizeof(*head));

	/* An earlier run's paths may still be about, under their own LSP IDs. */
	*head = (struct head){ .rsvp = rsvp,
			       .router = rsvp_router(rsvp),
			       .lsps = TABLE(struct lsp, id),
			       .last_lsp_id = router_random(rsvp_router(rsvp)) };
	rsvp->head = head;
	rsvp->head_ops = &ops;
}

void head_stop(struct head *head)
{
	struct lsp *lsp;

	table_for_each_safe(lsp, &head->lsps)
		remove_lsp(lsp);
	table_clear(&head->lsps);
	free(head);
}
