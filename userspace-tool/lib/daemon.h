/* SPDX-License-Identifier: GPL-2.0 */
/* How tectl asks tesigd.
 *
 * A question is a line: a topic, a space, and "text", "json" or "pretty". The answer is what is to
 * be printed, and then a NUL.
 *
 * Each network namespace has two names for the daemon's socket. One is a path that only root can
 * take. The other is abstract, so anyone can take it: it is for the first release's tools, and for
 * a daemon in a user namespace or with a /run of its own.
 */
#ifndef TE_DAEMON_H
#define TE_DAEMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define DAEMON_FOLDER "/run/tesigd"
#define DAEMON_SOCKET "\0tesigd"
#define DAEMON_MAX_QUESTION 64

/* It is named by the namespace's inode. False, with errno set, if there is no /proc. */
static inline bool daemon_path(struct sockaddr_un *address)
{
	struct stat netns;

	if (stat("/proc/self/ns/net", &netns))
		return false;
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	snprintf(address->sun_path, sizeof(address->sun_path), DAEMON_FOLDER "/%llu",
		 (unsigned long long)netns.st_ino);
	return true;
}

static inline socklen_t daemon_abstract_name(struct sockaddr_un *address)
{
	*address = (struct sockaddr_un){ AF_UNIX, DAEMON_SOCKET };
	return offsetof(struct sockaddr_un, sun_path) + sizeof(DAEMON_SOCKET) - 1;
}

/* Whether root or this user listens at the far end of @fd. The credentials are those from when it
 * began to.
 */
static inline bool daemon_is_trusted(int fd, struct ucred *holder)
{
	socklen_t size = sizeof(*holder);

	*holder = (struct ucred){ .uid = (uid_t)-1 };
	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, holder, &size) &&
	       (!holder->uid || holder->uid == geteuid());
}

#endif
