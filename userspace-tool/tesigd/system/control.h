/* SPDX-License-Identifier: GPL-2.0 */
/* Answers tectl's questions, from any user. lib/daemon.h has the protocol. */
#ifndef TESIGD_SYSTEM_CONTROL_H
#define TESIGD_SYSTEM_CONTROL_H

#include "listen.h"
#include "loop.h"

#define MAX_CLIENTS 32

struct listener {
	struct watch watch;
	struct control *control;
	int fd;
};

struct control {
	struct listener listeners[NAMES];
	struct client *clients[MAX_CLIENTS];
	uint64_t arrivals;
	/* One part of one answer is printed in each turn of the loop, for the clients by turns. */
	struct timer timer;
	int last_served;
};

/* Returns an enum status. */
int control_open(struct control *control, struct daemon *daemon);

#endif
