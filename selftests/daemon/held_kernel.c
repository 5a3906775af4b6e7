// SPDX-License-Identifier: GPL-2.0
/* Preloaded into a tool, this holds each netlink request up, as a held RTNL would, for as long as
 * the file that HELD_WHILE names exists. It makes that file one byte long, to say that it is
 * waiting.
 */
#include <libmnl/libmnl.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#define POLL_MICROSECONDS 10000

ssize_t mnl_socket_sendto(const struct mnl_socket *socket, const void *request, size_t size)
{
	const char *file = getenv("HELD_WHILE");

	while (file && !truncate(file, 1))
		usleep(POLL_MICROSECONDS);
	return send(mnl_socket_get_fd(socket), request, size, 0);
}
