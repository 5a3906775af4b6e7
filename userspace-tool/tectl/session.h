/* SPDX-License-Identifier: GPL-2.0 */
/* What lasts from one command of a batch to the next: the socket and the current
 * device. Whatever fails has reported why, and returns an enum status.
 */
#ifndef TECTL_SESSION_H
#define TECTL_SESSION_H

#include <net/if.h>

#include "lib/netlink.h"

struct session {
	bool statistics;       /* -s */
	bool device_is_option; /* -d */
	bool dry_run;
	bool in_batch;
	struct mnl_socket *generic;
	uint16_t family;
	char device[IFNAMSIZ]; /* "" until it is chosen */
};

extern struct session session;

int session_connect(void);
void session_close(void);

void session_use(const char *device);
/* The current device, else the only one. */
int session_device(const char **device);

struct devices {
	char (*names)[IFNAMSIZ]; /* the caller frees this, even after a failure */
	size_t count;
};

/* That of -d, else all. */
int session_devices(struct devices *devices);
int session_all_devices(struct devices *devices);

int session_ifindex(const char *name, uint32_t *ifindex);
/* Good until the next call. */
const char *session_ifname(uint32_t ifindex);
/* From now on the interface has this name, even once it has gone. */
void session_remember(uint32_t ifindex, const char *name);

const char *session_cause(const struct netlink_outcome *outcome);

#endif
