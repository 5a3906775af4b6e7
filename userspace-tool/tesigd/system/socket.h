/* SPDX-License-Identifier: GPL-2.0 */
/* The protocols' sockets. */
#ifndef TESIGD_SYSTEM_SOCKET_H
#define TESIGD_SYSTEM_SOCKET_H

#include "daemon.h"

/* Sets the system's operations for them. */
void sockets_init(struct daemon *daemon);
/* Opens those of each protocol that @config asks for and that is not running. It waits for the
 * helper, and may be called in another thread. Returns an enum status.
 */
int sockets_prepare(struct daemon *daemon, const struct config *config);

#endif
