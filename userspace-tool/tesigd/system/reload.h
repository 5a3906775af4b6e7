/* SPDX-License-Identifier: GPL-2.0 */
/* SIGHUP. A thread waits for the helper and reads the file, while the router runs on. */
#ifndef TESIGD_SYSTEM_RELOAD_H
#define TESIGD_SYSTEM_RELOAD_H

#include <pthread.h>

#include "loop.h"

struct reload {
	struct watch signal, done;
	int done_fd;
	pthread_t thread;
	bool is_running, is_wanted_again;
};

/* Returns an enum status. */
int reload_open(struct reload *reload, struct daemon *daemon);

#endif
