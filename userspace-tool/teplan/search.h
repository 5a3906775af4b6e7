/* SPDX-License-Identifier: GPL-2.0 */
/* The clock of a long search, and what it tells the user meanwhile. */
#ifndef TE_SEARCH_H
#define TE_SEARCH_H

#include <stdbool.h>

/* Of something that is minimised. */
struct score {
	double best;  /* INFINITY until there is a solution */
	double bound; /* no solution does better */
	bool stopped; /* by the clock or the user, before the search had ended */
};

/* Searches for @what, which @score follows, for @seconds at most. Ctrl-C ends it early. */
void search_begin(const char *what, double seconds, struct score *score);
/* Returns the seconds that it took. */
double search_end(void);

/* Also shows the score, now and then. */
bool search_must_stop(void);
int search_milliseconds_left(void);

/* How far the best may be from the optimum, as a fraction of it. */
double score_gap(const struct score *score);

#endif
