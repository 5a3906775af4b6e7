// SPDX-License-Identifier: GPL-2.0
#include "retry.h"

#define FIRST_RETRY 250
#define MAX_DOUBLINGS 5
#define AVOID_TIME 3000

void retry_soon(struct lsp *lsp)
{
	timer_by(&lsp->review_timer,
		 lsp->rests_until > lsp_now(lsp) ? lsp->rests_until : lsp_now(lsp));
}

void retry_recheck_later(struct lsp *lsp)
{
	int64_t due = lsp_now(lsp) + AVOID_TIME;

	if (lsp->recheck_at < due)
		lsp->recheck_at = due;
	timer_by(&lsp->review_timer, lsp->recheck_at);
}

static int back_off(int time, int tries)
{
	return time << (tries < MAX_DOUBLINGS ? tries : MAX_DOUBLINGS);
}

/* Links that are still avoided stay so as long as the new one, or two that both refuse the LSP
 * could be tried by turns for ever.
 */
static void avoid(struct lsp *lsp, struct link_id link)
{
	int64_t until = lsp->rests_until + AVOID_TIME;

	for (int i = MAX_AVOIDED - 1; i; i--) {
		lsp->avoided[i] = lsp->avoided[i - 1];
		if (lsp->avoided[i].until > lsp_now(lsp))
			lsp->avoided[i].until = until;
	}
	lsp->avoided[0] = (struct avoided){ link, until };
}

void retry_after_failure(struct lsp *lsp, const struct hop *hop)
{
	lsp->is_broken = true;
	lsp->rests_until = lsp_now(lsp);
	if (lsp->failures)
		lsp->rests_until +=
			router_jitter(lsp->head->router, back_off(FIRST_RETRY, lsp->failures));
	lsp->failures++;
	if (hop)
		avoid(lsp, hop->link);
	retry_recheck_later(lsp);
	if (lsp->recheck_at < retry_avoids_until(lsp))
		lsp->recheck_at = retry_avoids_until(lsp);
	timer_at(&lsp->review_timer, lsp->rests_until);
}

/* The layout that follows a failure avoids the link at fault, and the database may still count the
 * failed path's bandwidth. Both pass with no change of the database's shape, so the LSP is laid out
 * again. A better path may fail in turn, so that goes on, ever less often, until there is none.
 */
void retry_plan_recheck(struct lsp *lsp, bool moves)
{
	if (lsp->recheck_at && lsp->recheck_at <= lsp_now(lsp)) {
		lsp->rechecks = moves ? lsp->rechecks + 1 : 0;
		lsp->recheck_at = moves ? lsp_now(lsp) + back_off(AVOID_TIME, lsp->rechecks) : 0;
	}
	if (lsp->recheck_at)
		timer_by(&lsp->review_timer, lsp->recheck_at);
}
