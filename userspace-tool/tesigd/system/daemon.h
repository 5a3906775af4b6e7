/* SPDX-License-Identifier: GPL-2.0 */
/* The process around the one router of a real machine. */
#ifndef TESIGD_SYSTEM_DAEMON_H
#define TESIGD_SYSTEM_DAEMON_H

#include <event2/event.h>

#include "tesigd/core/router.h"

#define NO_SOCKET (-1)

struct daemon {
	struct system system;
	struct router router;
	int status; /* to exit with */

	struct event_base *base;
	struct event *clock_event;
	int64_t clock_due; /* what that is set for */

	struct watchdog *watchdog;
	struct mnl_socket *rtnetlink;
	uint32_t rtnetlink_sequence;
	int helper; /* the socket to privilege.c's process */
	/* Opened for the protocols that the file asks for, before they start. */
	int sockets[MAX_PROTOCOLS][MAX_SOCKETS];
};

#endif
