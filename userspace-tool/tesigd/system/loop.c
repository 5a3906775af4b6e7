// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "loop.h"

static int64_t read_clock(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

void loop_set_time(struct daemon *daemon)
{
	daemon->router.clock.now = read_clock();
}

/* A timer that is put off leaves the event as it is, which saves a system call for each Hello. */
static void follow_timers(struct daemon *daemon)
{
	int64_t due = clock_next(&daemon->router.clock), now = daemon->router.clock.now;
	int64_t delay = due > now ? due - now : 0;

	if (due >= daemon->clock_due)
		return;
	daemon->clock_due = due;
	event_add(daemon->clock_event, &(struct timeval){ delay / SECOND, delay % SECOND * 1000 });
}

static void run_timers(evutil_socket_t fd, short what, void *context)
{
	struct daemon *daemon = context;

	(void)fd, (void)what;
	daemon->clock_due = NEVER;
	loop_set_time(daemon);
	clock_run_turn(&daemon->router.clock, read_clock);
	follow_timers(daemon);
}

void loop_open(struct daemon *daemon)
{
	struct event_config *settings = must_have(event_config_new());

	event_config_set_flag(settings, EVENT_BASE_FLAG_NO_CACHE_TIME);
	daemon->base = must_have(event_base_new_with_config(settings));
	event_config_free(settings);
	daemon->clock_event = must_have(evtimer_new(daemon->base, run_timers, daemon));
	daemon->clock_due = NEVER;
}

int loop_run(struct daemon *daemon)
{
	follow_timers(daemon);
	if (!daemon->status && event_base_dispatch(daemon->base) < 0)
		return refused("the event loop failed");
	return daemon->status;
}

void loop_stop(struct daemon *daemon, int status)
{
	daemon->status = status;
	event_base_loopbreak(daemon->base);
}

/* The handler may free the watch. */
static void call(evutil_socket_t fd, short what, void *context)
{
	struct watch *watch = context;
	struct daemon *daemon = watch->daemon;

	(void)fd, (void)what;
	loop_set_time(daemon);
	watch->handler(watch);
	follow_timers(daemon);
}

void watch_start(struct watch *watch, struct daemon *daemon, int number, short what,
		 void (*handler)(struct watch *watch))
{
	watch_stop(watch);
	watch->daemon = daemon;
	watch->handler = handler;
	watch->event =
		must_have(event_new(daemon->base, number, (short)(what | EV_PERSIST), call, watch));
	event_add(watch->event, NULL);
}

void watch_stop(struct watch *watch)
{
	if (watch->event)
		event_free(watch->event);
	watch->event = NULL;
}
