/* SPDX-License-Identifier: GPL-2.0 */
/* Answers tectl's questions, from any user. lib/daemon.h has the protocol. */
#ifndef TESIGD_SYSTEM_CONTROL_H
#define TESIGD_SYSTEM_CONTROL_H

#include "closer.h"
#include "listen.h"
#include "loop.h"

#define MAX_CLIENTS 32

struct listener {
	struct watch watch;
	struct control *control;
	int fd;
	struct timer pause; /* while it cannot accept */
};

struct control {
	struct daemon *daemon;
	struct closer closer; /* started by control_open()'s caller, before the loop */
	struct listener listeners[NAMES];
	struct client *clients[MAX_CLIENTS];
	uint64_t arrivals;
	/* Prints the parts of the answers, for the clients by turns. */
	struct timer timer;
	int last_served;
};

/* Returns an enum status. */
int control_open(struct control *control, struct daemon *daemon);

#endif
