/* SPDX-License-Identifier: GPL-2.0 */
/* The event loop. Times are in milliseconds. */
#ifndef TESIGD_BASE_LOOP_H
#define TESIGD_BASE_LOOP_H

#include <stdbool.h>
#include <stdint.h>

#define NEVER INT64_MAX

typedef void loop_handler(void *context);

struct timer {
	struct event *event;
	loop_handler *handler;
	void *context;
	int64_t due; /* NEVER unless it is running */
};

struct event_base *loop_base(void);
/* Returns the status that loop_stop() was given. */
int loop_run(void);
void loop_stop(int status);

void loop_on_input(int fd, void (*handler)(void));
void loop_on_signal(int number, void (*handler)(void));

int64_t loop_now(void);
/* A time from half of @mean to half as much again. */
int64_t loop_jitter(int64_t mean);

void timer_init(struct timer *timer, loop_handler *handler, void *context);
/* For one of thousands. These give way to messages and to other timers. */
void timer_init_bulk(struct timer *timer, loop_handler *handler, void *context);
void timer_free(struct timer *timer);

void timer_at(struct timer *timer, int64_t due);
/* These two leave a timer that is due sooner as it is. */
void timer_by(struct timer *timer, int64_t due);
void timer_within(struct timer *timer, int64_t delay);

static inline void timer_after(struct timer *timer, int64_t delay)
{
	timer_at(timer, loop_now() + delay);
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
