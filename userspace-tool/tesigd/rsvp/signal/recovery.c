// SPDX-License-Identifier: GPL-2.0
#include "recovery.h"

#define CHECK_TIME 250
/* With every neighbour adjacent, the last LSAs about this router need this long. */
#define SETTLE_TIME 1500
/* Neighbours repeat an unanswered message every 2 s. */
#define AWAIT_TIME 3000
#define AWAIT_MORE 1000

static void learn(struct rsvp *rsvp)
{
	struct recovery *recovery = &rsvp->recovery;
	int64_t now = rsvp_now(rsvp);
	const struct link *link;

	links_for_each(link, rsvp_router(rsvp))
		if (link->up && !link->peer.adjacent)
			recovery->unsettled = now;
	recovery->is_learning =
		now < recovery->learning_ends && now < recovery->unsettled + SETTLE_TIME;
	recovery->holding_ends = now + AWAIT_TIME;
}

static void check(void *context)
{
	struct rsvp *rsvp = context;
	struct recovery *recovery = &rsvp->recovery;

	if (recovery->is_learning)
		learn(rsvp);
	if (recovery_goes_on(rsvp) && rsvp_now(rsvp) < recovery->holding_ends)
		timer_after(&recovery->timer, CHECK_TIME);
	else
		recovery_stop(rsvp);
}

void recovery_start(struct rsvp *rsvp)
{
	struct router *router = rsvp_router(rsvp);
	struct recovery *recovery = &rsvp->recovery;

	timer_init(&recovery->timer, &router->clock, URGENT, check, rsvp);
	if (!recovery_goes_on(rsvp))
		return;
	recovery->time = router->recovery_ends - rsvp_now(rsvp);
	recovery->is_learning = true;
	recovery->is_holding = true;
	recovery->unsettled = rsvp_now(rsvp);
	recovery->learning_ends = rsvp_now(rsvp) + recovery->time / 3;
	links_withhold(router, true);
	timer_after(&recovery->timer, CHECK_TIME);
}

void recovery_stop(struct rsvp *rsvp)
{
	rsvp->recovery.is_learning = false;
	rsvp->recovery.is_holding = false;
	timer_stop(&rsvp->recovery.timer);
	links_withhold(rsvp_router(rsvp), false);
}

void recovery_note_old_path(struct rsvp *rsvp)
{
	if (rsvp->recovery.holding_ends < rsvp_now(rsvp) + AWAIT_MORE)
		rsvp->recovery.holding_ends = rsvp_now(rsvp) + AWAIT_MORE;
}
