/* SPDX-License-Identifier: GPL-2.0 */
/* Time in seconds. */
#ifndef TELAB_CLOCK_H
#define TELAB_CLOCK_H

#include <time.h>

static inline double clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* For less than a second. */
static inline void clock_pause(double seconds)
{
	nanosleep(&(struct timespec){ .tv_nsec = (long)(seconds * 1e9) }, NULL);
}

#endif
