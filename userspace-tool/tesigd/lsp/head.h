/* SPDX-License-Identifier: GPL-2.0 */
/* An LSP at its head end. Each signalled path of it is a leg.
 *
 * review.c decides which legs are wanted, leg.c signals them, and install.c puts those that are up
 * into the route. Old legs carry the traffic until all the new ones can.
 */
#ifndef TESIGD_LSP_HEAD_H
#define TESIGD_LSP_HEAD_H

#include "layout.h"
#include "lsp.h"
#include "tesigd/base/loop.h"
#include "tesigd/restart.h"
#include "tesigd/rsvp/rsvp.h"

#define UNWANTED (-1)

struct leg {
	struct lsp *lsp;
	struct state *state;
	struct share share;
	uint32_t tunnel; /* legs with the same one share their reservations */
	int rank;	 /* in the layout, or UNWANTED */
	int order;	 /* in the route: the last rank that it had */
	uint32_t label;	 /* 0 until it is up */
	bool in_use;
	int doubt;	    /* the hop that has gone silent, or -1 */
	struct timer timer; /* gives up on it, or ends it once it is out of use */
	uint32_t load;	    /* as last reported */
	int64_t reported;
};

struct lsp {
	uint8_t id[16]; /* of its name and family, so a restart finds the same sessions */
	struct fec fec;
	const struct lsp_config *config;
	LIST(struct leg *) legs;

	bool demanded;	/* for on-demand */
	bool inherited; /* the route is still that of an earlier run */
	bool has_route;
	bool must_install;

	bool is_pair;
	bool is_whole;	/* the layout was all that was asked for */
	bool is_broken; /* it has lost a leg, or the file has changed */
	uint64_t shape; /* of the TE database, when it was laid out */
	int failures;
	int64_t rests_until;
	struct link_id shunned; /* where it last failed */
	int64_t shunned_until;
	int64_t recheck_at; /* for a better layout, after a failure; 0 for never */
	int rechecks;	    /* in a row, that found one */

	char reason[REASON_SIZE];
	const char *refusal; /* of its route, by the module */
	bool was_up;
	struct timer review_timer, report_timer;
};

struct lsp *lsp_find(const uint8_t id[16]);

void lsp_review(void *context);
void lsp_review_soon(struct lsp *lsp);
/* For a leg that has failed or is doubted. The next review sets the timer. */
void lsp_recheck_later(struct lsp *lsp);
bool lsp_needs_review(const struct lsp *lsp);
/* It waits longer after each failure, and keeps off the link at fault for a while. */
void lsp_note_failure(struct lsp *lsp, const struct hop *hop);

/* Of the @order, the tail and the name need not be set. NULL if it failed at once. */
struct leg *leg_signal(struct lsp *lsp, struct rsvp_order *order, int rank);
void leg_free(struct leg *leg);
/* Ends it, once the packets that are on it have had time to arrive. */
void leg_retire(struct leg *leg);

void lsp_install(struct lsp *lsp);
void lsp_report_loads(void *context);
bool lsp_is_up(const struct lsp *lsp);
void lsp_show(const struct lsp *lsp);

static inline bool lsp_is_idle(const struct lsp *lsp)
{
	return lsp->config->on_demand && !lsp->demanded;
}

#endif
