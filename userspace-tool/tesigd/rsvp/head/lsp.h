/* SPDX-License-Identifier: GPL-2.0 */
/* An LSP at its head end, and the paths that are signalled for it.
 *
 * review.c decides which paths are wanted, path.c signals them, and install.c puts those that are
 * up into the route. Old paths carry the traffic until all the new ones can.
 */
#ifndef TESIGD_RSVP_HEAD_LSP_H
#define TESIGD_RSVP_HEAD_LSP_H

#include "layout.h"
#include "retry.h"
#include "tesigd/core/fib.h"
#include "tesigd/rsvp/signal/state.h"

#define UNWANTED (-1)
#define NO_SUSPECT (-1)

/*
 * State       rank      label  in_use
 * signalling  any       0
 * ready       wanted    set    no      it waits for the other new paths
 * active      any       set    yes     or standby, if it is a pair's second
 * retiring    UNWANTED  set    no
 *
 * In any of these it may be suspect, and is then used only if no other is up.
 */
struct path {
	struct lsp *lsp;
	struct state *state;
	struct share share;
	uint32_t tunnel; /* paths with the same one share their reservations */
	int rank;	 /* in the layout, or UNWANTED */
	int order;	 /* in the route: the last rank that it had */
	uint32_t label;	 /* 0 until it is up */
	bool in_use;
	int suspect_hop;	 /* the one that is to be routed around, or NO_SUSPECT */
	uint32_t suspect_router; /* the ID of one that is to be kept away from altogether, or 0 */
	struct timer timer;	 /* gives up on it, or ends it once it is out of use */
	uint32_t load;		 /* as last reported */
	int64_t reported;
};

/* What the log last said of an LSP. Routes and texts are held as hashes, and 0 is none. */
struct logged {
	bool is_up, has_lost_standby;
	uint64_t active, standby, reason;
	int64_t rests_until;
	struct timer timer;
};

struct lsp {
	uint8_t id[LSP_ID_SIZE];
	struct head *head;
	const struct lsp_config *config;
	LIST(struct path *) paths; /* those in use come first, once it has been installed */

	struct fib_route fib_route;
	bool holds_route;
	bool demanded;	/* for on-demand */
	bool inherited; /* the route is still that of an earlier run */
	bool must_install;

	bool is_pair;
	bool is_whole;			 /* the layout was all that was asked for */
	bool is_broken;			 /* it has lost a path, or the file has changed */
	bool lacked_room;		 /* on some link, so a better layout may come with more */
	uint64_t topology, room_version; /* of the TE database, when it was laid out */

	struct retry retry;

	char reason[REASON_SIZE];
	char last_error[REASON_SIZE]; /* what has befallen a path since it was last installed */
	const char *refusal;	      /* of its route, by the module */
	struct logged logged;
	struct timer install_timer, report_timer;
};

struct head {
	struct rsvp *rsvp;
	struct router *router;
	const lsp_configs *configs;
	struct table lsps;
	uint16_t last_lsp_id;
};

static inline int64_t lsp_now(const struct lsp *lsp)
{
	return router_now(lsp->head->router);
}

static inline struct ted *lsp_ted(const struct lsp *lsp)
{
	return lsp->head->router->ted;
}

static inline bool lsp_is_idle(const struct lsp *lsp)
{
	return lsp->config->on_demand && !lsp->demanded;
}

static inline int lsp_count_in_use(const struct lsp *lsp)
{
	int count = 0;

	list_for_each(path, &lsp->paths)
		count += (*path)->in_use;
	return count;
}

static inline bool lsp_is_up(const struct lsp *lsp)
{
	return lsp_count_in_use(lsp) && !lsp->refusal;
}

/* Whether its second path in use only stands by. */
static inline bool lsp_has_standby_role(const struct lsp *lsp)
{
	return lsp->is_pair && !lsp->config->lcm;
}

static inline const struct in6_addr *path_tail(const struct path *path)
{
	return &path->share.route.hops[path->share.route.count - 1].to;
}

static inline bool path_is_suspect(const struct path *path)
{
	return path->suspect_hop != NO_SUSPECT;
}

#endif
