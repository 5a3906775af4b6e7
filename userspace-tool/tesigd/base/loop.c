// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <stdlib.h>
#include <time.h>

#include "lib/report.h"
#include "loop.h"

#define BULK_AT_ONCE 16

enum { URGENT, BULK, PRIORITIES };

static int exit_status;

struct event_base *loop_base(void)
{
	static struct event_base *base;
	struct event_config *settings;

	if (base)
		return base;
	settings = must_have(event_config_new());
	event_config_set_flag(settings, EVENT_BASE_FLAG_NO_CACHE_TIME);
	event_config_set_max_dispatch_interval(settings, NULL, BULK_AT_ONCE, BULK);
	base = must_have(event_base_new_with_config(settings));
	event_config_free(settings);
	event_base_priority_init(base, PRIORITIES);
	return base;
}

int loop_run(void)
{
	return event_base_dispatch(loop_base()) < 0 ? refused("the event loop failed") :
						      exit_status;
}

void loop_stop(int status)
{
	exit_status = status;
	event_base_loopbreak(loop_base());
}

static void call(evutil_socket_t fd, short what, void *handler)
{
	(void)fd, (void)what;
	((void (*)(void))handler)();
}

static void watch(int number, short what, void (*handler)(void))
{
	struct event *event = must_have(
		event_new(loop_base(), number, (short)(what | EV_PERSIST), call, handler));

	event_priority_set(event, URGENT);
	event_add(event, NULL);
}

void loop_on_input(int fd, void (*handler)(void))
{
	watch(fd, EV_READ, handler);
}

void loop_on_signal(int number, void (*handler)(void))
{
	watch(number, EV_SIGNAL, handler);
}

/* This is libevent's clock too. */
int64_t loop_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

int64_t loop_jitter(int64_t mean)
{
	return mean / 2 + random() % (mean + 1);
}

static void expire(evutil_socket_t fd, short what, void *context)
{
	struct timer *timer = context;

	(void)fd, (void)what;
	timer->due = NEVER;
	timer->handler(timer->context);
}

void timer_init_bulk(struct timer *timer, loop_handler *handler, void *context)
{
	*timer = (struct timer){ must_have(evtimer_new(loop_base(), expire, timer)), handler,
				 context, NEVER };
	event_priority_set(timer->event, BULK);
}

void timer_init(struct timer *timer, loop_handler *handler, void *context)
{
	timer_init_bulk(timer, handler, context);
	event_priority_set(timer->event, URGENT);
}

void timer_free(struct timer *timer)
{
	event_free(timer->event);
}

void timer_at(struct timer *timer, int64_t due)
{
	int64_t delay = due - loop_now();

	timer->due = due;
	if (due == NEVER)
		event_del(timer->event);
	else if (delay > 0)
		event_add(timer->event, &(struct timeval){ delay / 1000, delay % 1000 * 1000 });
	else
		event_add(timer->event, &(struct timeval){ 0 });
}

void timer_by(struct timer *timer, int64_t due)
{
	if (due < timer->due)
		timer_at(timer, due);
}

void timer_within(struct timer *timer, int64_t delay)
{
	timer_by(timer, loop_now() + delay);
}
