// SPDX-License-Identifier: GPL-2.0
/* Preloaded into a tool, this makes the module seem to lack the commands that have come since the
 * first release. That release's own module does not build for the tests' usual kernel.
 */
#include <libmnl/libmnl.h>
#include <linux/genetlink.h>
#include <stdint.h>
#include <sys/socket.h>
#include <teplane.h>

ssize_t mnl_socket_sendto(const struct mnl_socket *socket, const void *request, size_t size)
{
	struct genlmsghdr *header = mnl_nlmsg_get_payload(request);
	int fd = mnl_socket_get_fd(socket), protocol = 0;
	socklen_t length = sizeof(protocol);

	getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &length);
	if (protocol == NETLINK_GENERIC && header->cmd >= TEPLANE_CMD_DEVICE_REPLACE)
		header->cmd = UINT8_MAX;
	return send(fd, request, size, 0);
}
