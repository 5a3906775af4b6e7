/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon runs as a plain user, with CAP_NET_ADMIN alone. A helper process keeps the rights to
 * open the file and the protocols' sockets, and does nothing else.
 */
#ifndef TESIGD_SYSTEM_PRIVILEGE_H
#define TESIGD_SYSTEM_PRIVILEGE_H

#include "daemon.h"

/* These two return an enum status. */
int privilege_start_helper(struct daemon *daemon);
int privilege_drop(const char *user);

/* These two wait for the helper. They return a descriptor, or -1 with errno set. */
int privilege_open_file(const struct daemon *daemon);
int privilege_open_socket(const struct daemon *daemon, int protocol, int kind);

#endif
