// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <time.h>

#include "loop.h"
#include "tesigd/base/container.h"
#include "thread.h"
#include "watchdog.h"

#define PERIOD_NANOSECONDS 25000000

struct watchdog {
	/* The thread touches the router only with this held, and while the main one is waiting. */
	pthread_mutex_t lock;
	pthread_cond_t wakeup;
	bool is_waiting;
	uint64_t waits; /* that have begun */
};

static struct watchdog *watchdog_of(struct system *system)
{
	return container_of(system, struct daemon, system)->watchdog;
}

static void begin_wait(struct system *system)
{
	struct watchdog *watchdog = watchdog_of(system);

	pthread_mutex_lock(&watchdog->lock);
	watchdog->is_waiting = true;
	watchdog->waits++;
	pthread_mutex_unlock(&watchdog->lock);
	pthread_cond_signal(&watchdog->wakeup);
}

static void end_wait(struct system *system)
{
	struct watchdog *watchdog = watchdog_of(system);

	pthread_mutex_lock(&watchdog->lock);
	watchdog->is_waiting = false;
	pthread_mutex_unlock(&watchdog->lock);
}

/* Many short waits in one turn of the loop hold it up as one long wait does, so this goes by
 * whether the loop has read the clock. It sleeps for good while no wait begins.
 */
static void *watch(void *context)
{
	struct daemon *daemon = context;
	struct watchdog *watchdog = daemon->watchdog;
	int64_t last_time = 0;
	uint64_t seen = 0;

	for (;;) {
		pthread_mutex_lock(&watchdog->lock);
		if (watchdog->is_waiting && daemon->router.clock.now == last_time) {
			loop_set_time(daemon);
			router_tell(&daemon->router, keep_alive);
		}
		if (watchdog->is_waiting)
			last_time = daemon->router.clock.now;
		while (!watchdog->is_waiting && watchdog->waits == seen)
			pthread_cond_wait(&watchdog->wakeup, &watchdog->lock);
		seen = watchdog->waits;
		pthread_mutex_unlock(&watchdog->lock);
		nanosleep(&(struct timespec){ .tv_nsec = PERIOD_NANOSECONDS }, NULL);
	}
	return NULL;
}

int watchdog_start(struct daemon *daemon)
{
	pthread_t thread;

	daemon->watchdog = zeroed(1, sizeof(*daemon->watchdog));
	pthread_mutex_init(&daemon->watchdog->lock, NULL);
	pthread_cond_init(&daemon->watchdog->wakeup, NULL);
	daemon->system.begin_wait = begin_wait;
	daemon->system.end_wait = end_wait;
	return thread_start(&thread, watch, daemon);
}
