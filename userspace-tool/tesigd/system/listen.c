// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "lib/daemon.h"
#include "lib/report.h"
#include "listen.h"

#define SOCKET_FLAGS (SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC)
#define BACKLOG 128

/* Returns -1 with errno set. */
static int listen_on(const struct sockaddr_un *address, socklen_t size)
{
	int fd = socket(AF_UNIX, SOCKET_FLAGS, 0), error;

	if (fd < 0 || (!bind(fd, (const struct sockaddr *)address, size) && !listen(fd, BACKLOG)))
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}

/* The lock lasts as long as the process, and only its owner can open the file. A socket that is
 * there once the lock is held was left by an earlier run. Returns -1 with errno set.
 */
static int listen_on_path(void)
{
	struct sockaddr_un address;
	char name[sizeof(address.sun_path) + sizeof(".lock")];
	int lock;

	if (!daemon_path(&address) || (mkdir(DAEMON_FOLDER, 0755) && errno != EEXIST))
		return -1;
	snprintf(name, sizeof(name), "%s.lock", address.sun_path);
	lock = open(name, O_RDONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (lock < 0 || flock(lock, LOCK_EX | LOCK_NB))
		return -1;
	unlink(address.sun_path);
	return listen_on(&address, sizeof(address));
}

/* A daemon that has no path, such as one of the first release, has only the abstract name. */
static bool is_held_by_a_daemon(const struct sockaddr_un *address, socklen_t size)
{
	int fd = socket(AF_UNIX, SOCKET_FLAGS, 0);
	struct ucred holder;
	bool is_daemon;

	if (fd < 0)
		return false;
	is_daemon = !connect(fd, (const struct sockaddr *)address, size) &&
		    daemon_is_trusted(fd, &holder);
	close(fd);
	return is_daemon;
}

static int refuse_second(void)
{
	return refused("this network namespace has a tesigd already; \"ss -xlp\" shows it");
}

int listen_on_names(int fds[NAMES])
{
	mode_t mask = umask(0);
	struct sockaddr_un address;
	socklen_t size = daemon_abstract_name(&address);
	int path_error;

	fds[0] = listen_on_path();
	path_error = fds[0] < 0 ? errno : 0;
	umask(mask);
	if (path_error == EWOULDBLOCK)
		return refuse_second();
	fds[1] = listen_on(&address, size);
	if (fds[1] >= 0)
		return STATUS_DONE;
	if (errno != EADDRINUSE)
		return refused("cannot listen for tectl: %s", strerror(errno));
	if (is_held_by_a_daemon(&address, size))
		return refuse_second();
	if (path_error)
		return refused("cannot listen in %s: %s; and another user has the name @tesigd",
			       DAEMON_FOLDER, strerror(path_error));
	report("another user has the name @tesigd, so a tectl of version 0.1 cannot ask this daemon");
	return STATUS_DONE;
}
