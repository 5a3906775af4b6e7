/* SPDX-License-Identifier: GPL-2.0 */
/* The choice of tunnels, as a problem of covering runs of steps.
 *
 * A run is a path, or a segment that several paths have, which could become a tunnel. A move covers
 * one of its steps with an entry, or several with a tunnel. How deep that tunnel may be depends on
 * the labels that lie under it, for the rest of the run. So a cover goes from the run's end back
 * to its start, through states that are a position and the number of those labels.
 */
#ifndef TE_COVER_H
#define TE_COVER_H

#include "chain.h"

#define COVER_MAX_TUNNEL 32 /* steps */

struct cover_rules {
	double entry, nesting, tunnel; /* what each costs */
	double fixed;		       /* what the paths cost, however they are covered */
	double grain;		       /* every total is a multiple of this, unless it is 0 */
	/* A tunnel has one ingress, whose step its users keep, and ends before any delivery. Else
	 * they may join it from any side, and it may deliver for them.
	 */
	bool has_head;
};

/* Its first step is free: that is a route's, a head's, or in a tunnel's own cost. */
struct run {
	const int *steps;
	int length;
	int depth;	 /* the most labels that it may put on a packet */
	int occurrences; /* in the paths */
};

struct move {
	int from, to; /* states */
	int tunnel;   /* a run, or -1 */
	double cost;  /* but for the tunnel's own */
};

typedef LIST(struct move) moves_t;

struct cover {
	struct cover_rules rules;
	LIST(struct run) runs; /* the tunnels, shortest first, and then the paths */
	int tunnels;
	int longest;
	double bound;
	int *steps;
	struct segments *segments;
};

/* For each run, its moves from its start to its end. A tunnel that is not used has none. */
struct solution {
	moves_t *moves;
	double cost;
};

static inline int cover_state(int position, int labels)
{
	return position * (CHAIN_MAX_DEPTH + 1) + labels;
}

static inline int cover_position(int state)
{
	return state / (CHAIN_MAX_DEPTH + 1);
}

static inline int cover_start(const struct run *run)
{
	return cover_state(run->length, 0);
}

#define COVER_GOAL cover_state(0, 1)

void cover_init(struct cover *cover, const struct chains *chains, const struct cover_rules *rules);
void cover_free(struct cover *cover);

/* Lists the moves of @run. None leads to a state that an earlier one leaves. */
void cover_moves(const struct cover *cover, const struct run *run, moves_t *moves);

/* Gives each path, and each tunnel that is then used, its cheapest cover, where a move into a
 * tunnel costs its price besides.
 */
struct solution cover_at_prices(const struct cover *cover, const double *prices);
/* Prices each tunnel at what it costs, shared among its @users. */
void cover_share_costs(const struct cover *cover, const double *users, double *prices);
/* Keeps the cheaper in @best, and frees the other. */
void solution_keep(const struct cover *cover, struct solution *best, struct solution other);
void solution_free(const struct cover *cover, struct solution *solution);

/* A quick search, and then an exact one. Each improves on @best and on @score. */
void cover_by_prices(const struct cover *cover, struct solution *best, struct score *score);
void cover_by_program(const struct cover *cover, struct solution *best, struct score *score);

#endif
