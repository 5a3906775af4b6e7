/* SPDX-License-Identifier: GPL-2.0 */
/* A thread that closes the clients' sockets.
 *
 * A client can leave descriptors of its own in one, and closing those can take as long as it likes:
 * a TCP socket with SO_LINGER is enough.
 */
#ifndef TESIGD_SYSTEM_CLOSER_H
#define TESIGD_SYSTEM_CLOSER_H

#include <stdatomic.h>
#include <stdbool.h>

struct closer {
	int pipe[2];
	atomic_int waiting;
};

/* It must be the first thread. Returns an enum status. */
int closer_start(struct closer *closer);
void closer_give(struct closer *closer, int fd);
/* Whether so many are waiting that no more should be opened. */
bool closer_is_behind(const struct closer *closer);

#endif
