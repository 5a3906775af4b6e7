/* SPDX-License-Identifier: GPL-2.0 */
/* A router's time and its timers, in milliseconds. Whoever runs the router sets the time. */
#ifndef TESIGD_CORE_CLOCK_H
#define TESIGD_CORE_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/list.h"

#define NEVER INT64_MAX
#define SECOND 1000LL

/* There may be thousands of bulk timers, so they run only a few at a time, between other work. */
enum urgency { URGENT, BULK, URGENCIES };

typedef void timer_handler(void *context);

struct timer {
	struct clock *clock;
	timer_handler *handler;
	void *context;
	int64_t due;   /* NEVER unless it is running */
	uint64_t turn; /* of timers that are due together, the first to be set runs first */
	int place;     /* in its heap */
	enum urgency urgency;
};

struct clock {
	int64_t now;
	uint64_t turns;
	LIST(struct timer *) heaps[URGENCIES];
};

/* When the next timer is due. */
int64_t clock_next(const struct clock *clock);
/* Runs one timer that is due. False if there is none. */
bool clock_run(struct clock *clock, enum urgency urgency);
/* One turn of a loop: the urgent timers that are due, and a few bulk ones. With @read_time, it
 * keeps the time up to date, and stops early if those take long.
 */
void clock_run_turn(struct clock *clock, int64_t (*read_time)(void));
void clock_free(struct clock *clock);

/* A timer must be stopped before its memory is freed. */
void timer_init(struct timer *timer, struct clock *clock, enum urgency urgency,
		timer_handler *handler, void *context);
void timer_at(struct timer *timer, int64_t due);

static inline void timer_after(struct timer *timer, int64_t delay)
{
	timer_at(timer, timer->clock->now + delay);
}

/* timer_by(), timer_within() and timer_first() never postpone a timer. */
static inline void timer_by(struct timer *timer, int64_t due)
{
	if (due < timer->due)
		timer_at(timer, due);
}

static inline void timer_within(struct timer *timer, int64_t delay)
{
	timer_by(timer, timer->clock->now + delay);
}

/* Ahead of the timers that are overdue. */
static inline void timer_first(struct timer *timer)
{
	timer_by(timer, INT64_MIN);
}

static inline void timer_stop(struct timer *timer)
{
	timer_at(timer, NEVER);
}

static inline bool timer_is_running(const struct timer *timer)
{
	return timer->due != NEVER;
}

#endif
