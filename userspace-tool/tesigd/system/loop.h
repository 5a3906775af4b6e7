/* SPDX-License-Identifier: GPL-2.0 */
/* The event loop, which sets the router's time and runs its timers.
 *
 * Each turn gives every descriptor that is ready one call. So a handler that does a bounded amount
 * of work cannot hold up a hello, however often it is ready.
 */
#ifndef TESIGD_SYSTEM_LOOP_H
#define TESIGD_SYSTEM_LOOP_H

#include "daemon.h"

struct watch {
	struct daemon *daemon;
	struct event *event;
	void (*handler)(struct watch *watch);
};

void loop_open(struct daemon *daemon);
/* Returns the status that loop_stop() was given. */
int loop_run(struct daemon *daemon);
void loop_stop(struct daemon *daemon, int status);
void loop_set_time(struct daemon *daemon);

/* @what is EV_READ or EV_WRITE for a descriptor, or EV_SIGNAL. @watch starts as zeros. */
void watch_start(struct watch *watch, struct daemon *daemon, int number, short what,
		 void (*handler)(struct watch *watch));
void watch_stop(struct watch *watch);

#endif
