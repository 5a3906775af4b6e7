// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>

#include "retry.h"

#define REST_TIME SECOND /* between two searches that nothing urgent calls for */
#define FIRST_RETRY 250
#define MAX_DOUBLINGS 5
#define AVOID_TIME 3000
#define MAX_AVOIDED 64
#define WAITS_AVOIDED 4

void retry_init(struct retry *retry, struct router *router, timer_handler *review, void *context)
{
	*retry = (struct retry){ .router = router };
	timer_init(&retry->timer, &router->clock, BULK, review, context);
}

void retry_free(struct retry *retry)
{
	timer_stop(&retry->timer);
	free(retry->avoided.at);
}

void retry_within(struct retry *retry, int64_t delay)
{
	timer_within(&retry->timer, delay);
}

void retry_soon(struct retry *retry)
{
	timer_by(&retry->timer, MAX(retry->rests_until, router_now(retry->router)));
}

static void recheck_from(struct retry *retry, int64_t time)
{
	retry->recheck_at = MAX(retry->recheck_at, time);
	timer_by(&retry->timer, retry->recheck_at);
}

void retry_recheck_later(struct retry *retry)
{
	recheck_from(retry, router_now(retry->router) + AVOID_TIME);
}

static int back_off(int time, int tries)
{
	return time << MIN(tries, MAX_DOUBLINGS);
}

/* Links that are still avoided stay so as long as the new one, or those that refuse the LSP could
 * be tried by turns for ever.
 */
static void avoid(struct retry *retry, struct avoided fresh)
{
	for (int i = retry->avoided.count; i--;) {
		struct avoided *old = &retry->avoided.at[i];

		if (old->until <= router_now(retry->router) || link_id_equal(old->link, fresh.link))
			*old = retry->avoided.at[--retry->avoided.count];
		else if (!old->is_guess && !fresh.is_guess)
			old->until = MAX(old->until, fresh.until);
	}
	if (retry->avoided.count < MAX_AVOIDED)
		*list_add(&retry->avoided) = fresh;
	recheck_from(retry, fresh.until);
}

void retry_after_failure(struct retry *retry, const struct link_id *link)
{
	retry->rests_until = router_now(retry->router);
	if (retry->failures)
		retry->rests_until +=
			router_jitter(retry->router, back_off(FIRST_RETRY, retry->failures));
	retry->failures++;
	if (link)
		avoid(retry, (struct avoided){ *link, retry->rests_until + AVOID_TIME, false });
	retry_recheck_later(retry);
	timer_at(&retry->timer, retry->rests_until);
}

/* A review before then could take the old path back, and the LSP would go round in a circle. */
void retry_after_making_room(struct retry *retry, int64_t wait)
{
	retry_after_failure(retry, NULL);
	retry->rests_until += wait + REST_TIME;
	timer_at(&retry->timer, retry->rests_until);
}

void retry_after_timeout(struct retry *retry, const struct route *route, int64_t waited)
{
	const struct hop *hop = &route->hops[router_random(retry->router) % route->count];

	avoid(retry, (struct avoided){ hop->link,
				       router_now(retry->router) + WAITS_AVOIDED * waited, true });
	retry_after_failure(retry, NULL);
}

void retry_forget_failures(struct retry *retry)
{
	retry->failures = 0;
}

bool retry_exclude(const struct retry *retry, struct cspf *cspf, bool with_guesses)
{
	bool has_guessed = false;

	list_for_each(avoided, &retry->avoided) {
		if (avoided->until <= router_now(retry->router) ||
		    (avoided->is_guess && !with_guesses))
			continue;
		cspf_exclude_link(cspf, avoided->link);
		has_guessed |= avoided->is_guess;
	}
	return has_guessed;
}

int64_t retry_avoids_until(const struct retry *retry)
{
	int64_t until = 0;

	list_for_each(avoided, &retry->avoided)
		if (!avoided->is_guess)
			until = MAX(until, avoided->until);
	return until;
}

void retry_begin_review(struct retry *retry)
{
	retry->rests_until = router_now(retry->router) + REST_TIME;
}

/* The layout that follows a failure avoids the link at fault, and the database may still count the
 * failed path's bandwidth. Both pass with no change of the database's topology, so the LSP is laid
 * out again. A better path may fail in turn, so that goes on, ever less often, until there is none.
 */
void retry_end_review(struct retry *retry, bool moves)
{
	int64_t now = router_now(retry->router);

	if (retry->recheck_at && retry->recheck_at <= now) {
		retry->rechecks = moves ? retry->rechecks + 1 : 0;
		retry->recheck_at = moves ? now + back_off(AVOID_TIME, retry->rechecks) : 0;
	}
	if (retry->recheck_at)
		timer_by(&retry->timer, retry->recheck_at);
}
