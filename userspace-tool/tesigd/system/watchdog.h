/* SPDX-License-Identifier: GPL-2.0 */
/* A thread that has the protocols send their hellos while the main one waits for the kernel.
 *
 * Most netlink requests wait for RTNL, which is one lock for all namespaces. A user with a
 * namespace of their own can hold it for seconds.
 */
#ifndef TESIGD_SYSTEM_WATCHDOG_H
#define TESIGD_SYSTEM_WATCHDOG_H

#include "daemon.h"

/* Sets the system's operations for waiting. Returns an enum status. */
int watchdog_start(struct daemon *daemon);

#endif
