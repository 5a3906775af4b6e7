/* SPDX-License-Identifier: GPL-2.0 */
/* The names under which the daemon listens for tectl. lib/daemon.h has them. */
#ifndef TESIGD_SYSTEM_LISTEN_H
#define TESIGD_SYSTEM_LISTEN_H

#define NAMES 2

/* Sets a descriptor for each name, or -1 for one that cannot be had. It refuses if it gets neither,
 * or if the namespace has a daemon already. Returns an enum status.
 */
int listen_on_names(int fds[NAMES]);

#endif
