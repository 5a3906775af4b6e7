/* SPDX-License-Identifier: GPL-2.0 */
/* What lasts from one command of a batch to the next: the connection and the current
 * device. Whatever fails has reported why, and returns an enum status.
 */
#ifndef TECTL_SESSION_H
#define TECTL_SESSION_H

#include <net/if.h>

#include "firewall.h"
#include "lib/list.h"
#include "libteplane/libteplane.h"
#include "warning.h"

#define NETNS_FOLDER "/var/run/netns"

struct session {
	bool statistics;       /* -s */
	bool device_is_option; /* -d */
	bool dry_run;
	bool in_batch;
	struct teplane *te;
	char device[IFNAMSIZ]; /* "" until it is chosen */
	struct warnings warnings;
	struct firewall_checks firewall;
};

extern struct session session;

int session_enter(const char *netns);
int session_connect(void);
/* Its two halves. The first reports nothing, and leaves errno set for the second. */
bool session_try_connect(void);
int session_unreachable(int error);
void session_close(void);

void session_use(const char *device);
/* The current device, else the only one. */
int session_device(const char **device);

typedef LIST(struct teplane_device) device_list;

/* That of -d, else all. The caller frees the list, even after a failure. */
int session_devices(device_list *devices);
int session_all_devices(device_list *devices);

#endif
