/* SPDX-License-Identifier: GPL-2.0 */
/* Starting the threads that the daemon cannot run without. */
#ifndef TESIGD_SYSTEM_THREAD_H
#define TESIGD_SYSTEM_THREAD_H

#include <pthread.h>
#include <string.h>

#include "lib/report.h"

/* Returns an enum status. */
static inline int thread_start(pthread_t *thread, void *(*run)(void *context), void *context)
{
	int error = pthread_create(thread, NULL, run, context);

	return error ? refused("cannot start a thread: %s", strerror(error)) : STATUS_DONE;
}

#endif
