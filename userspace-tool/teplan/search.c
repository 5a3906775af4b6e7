// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

#include "lib/report.h"
#include "search.h"

#define FIRST_REPORT 2 /* seconds */
#define REPORT_EVERY 5

static struct {
	const char *what;
	struct score *score;
	double began, deadline, next_report;
	struct sigaction usual;
} search;

static volatile sig_atomic_t interrupted;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void interrupt(int signal)
{
	interrupted = signal;
}

void search_begin(const char *what, double seconds, struct score *score)
{
	/* A second Ctrl-C ends the program. */
	struct sigaction once = { .sa_handler = interrupt, .sa_flags = SA_RESETHAND | SA_RESTART };

	*score = (struct score){ .best = INFINITY };
	search.what = what;
	search.score = score;
	search.began = now();
	search.deadline = search.began + seconds;
	search.next_report = search.began + FIRST_REPORT;
	sigaction(SIGINT, NULL, &search.usual);
	if (search.usual.sa_handler != SIG_IGN && !interrupted)
		sigaction(SIGINT, &once, NULL);
}

double search_end(void)
{
	sigaction(SIGINT, &search.usual, NULL);
	return now() - search.began;
}

double score_gap(const struct score *score)
{
	double gap = score->best > 0 ? 1 - score->bound / score->best : 0;

	/* The solver is no more exact than this. */
	return gap < 1e-5 ? 0 : gap;
}

static void show_progress(double seconds)
{
	const struct score *score = search.score;

	if (!search.what)
		report("%.0f s: still placing demands", seconds);
	else if (isinf(score->best))
		report("%.0f s: %s: no plan yet", seconds, search.what);
	else
		report("%.0f s: %s %.6g, bound %.6g, gap %.2f%%", seconds, search.what, score->best,
		       score->bound, 100 * score_gap(score));
}

bool search_must_stop(void)
{
	double time = now();

	if (time >= search.next_report) {
		show_progress(time - search.began);
		search.next_report = time + REPORT_EVERY;
	}
	search.score->stopped |= interrupted || time >= search.deadline;
	return search.score->stopped;
}

int search_milliseconds_left(void)
{
	/* GLPK gives up a little early, and must not do so before the deadline. */
	return (int)fmin(fmax(search.deadline - now(), 0) * 1000 + 10, INT_MAX - 1);
}
