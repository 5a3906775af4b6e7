/* SPDX-License-Identifier: GPL-2.0 */
/* When an LSP is next laid out, and which links it keeps off after its paths have failed. */
#ifndef TESIGD_RSVP_HEAD_RETRY_H
#define TESIGD_RSVP_HEAD_RETRY_H

#include "tesigd/core/cspf.h"

struct avoided {
	struct link_id link;
	int64_t until;
	bool is_guess; /* it may not be the link at fault, so it is used if no other will do */
};

/* Only retry.c writes this. */
struct retry {
	struct router *router;
	struct timer timer; /* of the next review */
	int64_t rests_until;
	int failures; /* in a row */
	LIST(struct avoided) avoided;
	int64_t recheck_at; /* for a better layout, after a failure; 0 for never */
	int rechecks;	    /* in a row, that found one */
};

void retry_init(struct retry *retry, struct router *router, timer_handler *review, void *context);
void retry_free(struct retry *retry);

void retry_within(struct retry *retry, int64_t delay);
/* Once the LSP has rested from its last review, or its last failure. */
void retry_soon(struct retry *retry);
/* For a path that has failed or was suspect: its link may soon be of use again. */
void retry_recheck_later(struct retry *retry);

/* The LSP waits longer after each failure, and avoids the link at fault, if any, for a while. */
void retry_after_failure(struct retry *retry, const struct link_id *link);
/* The fault was with an old path of its own, which will be gone after @wait. */
void retry_after_making_room(struct retry *retry, int64_t wait);
/* No router has said why a path did not come up in @waited. It avoids a link of it at random. */
void retry_after_timeout(struct retry *retry, const struct route *route, int64_t waited);
void retry_forget_failures(struct retry *retry);

/* Before each search: excludes the links that are avoided. Returns whether any is only a guess. */
bool retry_exclude(const struct retry *retry, struct cspf *cspf, bool with_guesses);
/* When the last link that is known to be at fault is free again. */
int64_t retry_avoids_until(const struct retry *retry);
/* Around each review, which has found a better layout if the LSP @moves. */
void retry_begin_review(struct retry *retry);
void retry_end_review(struct retry *retry, bool moves);

#endif
