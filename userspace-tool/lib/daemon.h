/* SPDX-License-Identifier: GPL-2.0 */
/* How tectl asks tesigd. The socket's name is abstract, so each network namespace has its own.
 *
 * A question is a line: a topic, a space, and "text", "json" or "pretty". The answer is what is to
 * be printed, and then a NUL.
 */
#ifndef TE_DAEMON_H
#define TE_DAEMON_H

#include <stddef.h>
#include <sys/socket.h>
#include <sys/un.h>

#define DAEMON_SOCKET "\0tesigd"
#define DAEMON_MAX_QUESTION 64

static inline socklen_t daemon_address(struct sockaddr_un *address)
{
	*address = (struct sockaddr_un){ AF_UNIX, DAEMON_SOCKET };
	return offsetof(struct sockaddr_un, sun_path) + sizeof(DAEMON_SOCKET) - 1;
}

#endif
