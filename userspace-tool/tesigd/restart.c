// SPDX-License-Identifier: GPL-2.0
#include "restart.h"
#include "link.h"
#include "lsp/lsp.h"
#include "plane/label.h"

#define CHECK_TIME 250
/* With every neighbour adjacent, the last LSAs about this router need this long. */
#define SETTLE_TIME 1500
/* Neighbours repeat an unanswered message every 2 s. */
#define AWAIT_TIME 3000
#define AWAIT_MORE 1000

static struct timer check_timer, sweep_timer;
static bool learning, holding, recovering;
static int64_t unsettled, learning_ends, holding_ends;

static void learn(void)
{
	const struct link *link;

	links_for_each(link)
		if (link->up && !link->peer.adjacent)
			unsettled = loop_now();
	learning = loop_now() < learning_ends && loop_now() < unsettled + SETTLE_TIME;
	holding_ends = loop_now() + AWAIT_TIME;
}

static void check(void *context)
{
	struct link *link;

	(void)context;
	if (learning)
		learn();
	holding = recovering && loop_now() < holding_ends;
	if (holding)
		timer_after(&check_timer, CHECK_TIME);
	links_for_each(link)
		if (link->up && !holding)
			link_announce(link, LINK_CHANGED);
}

static void sweep(void *context)
{
	(void)context;
	recovering = false;
	labels_sweep();
	lsps_sweep();
	report("recovery is over");
}

void restart_begin(void)
{
	int labels = labels_inherit(), routes = lsps_inherit();

	if (!labels && !routes)
		return;
	report("recovering, with %d labels and %d routes of an earlier run", labels, routes);
	learning = true;
	recovering = true;
	unsettled = loop_now();
	learning_ends = loop_now() + config.rsvp_recovery / 3;
	timer_init(&check_timer, check, NULL);
	timer_init(&sweep_timer, sweep, NULL);
	timer_after(&sweep_timer, config.rsvp_recovery);
	check(NULL);
}

bool restart_is_learning(void)
{
	return learning;
}

bool restart_is_holding(void)
{
	return holding;
}

void restart_note_old_path(void)
{
	if (holding_ends < loop_now() + AWAIT_MORE)
		holding_ends = loop_now() + AWAIT_MORE;
}

bool restart_is_recovering(void)
{
	return recovering;
}
