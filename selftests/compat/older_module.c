// SPDX-License-Identifier: GPL-2.0
/* Preloaded into a tool, this makes the module seem to lack the commands and the settings that have
 * come since the first release. That release's own module does not build for the tests' usual
 * kernel.
 */
#include <libmnl/libmnl.h>
#include <linux/genetlink.h>
#include <stdint.h>
#include <sys/socket.h>
#include <teplane.h>

static void make_unknown(const struct nlmsghdr *request)
{
	struct genlmsghdr *header = mnl_nlmsg_get_payload(request);
	struct nlattr *attr;

	if (header->cmd >= TEPLANE_CMD_DEVICE_REPLACE)
		header->cmd = UINT8_MAX;
	mnl_attr_for_each(attr, request,
			  sizeof(*header)) if (mnl_attr_get_type(attr) >= TEPLANE_A_NETFILTER)
		attr->nla_type = TEPLANE_A_MAX + 1;
}

ssize_t mnl_socket_sendto(const struct mnl_socket *socket, const void *request, size_t size)
{
	int fd = mnl_socket_get_fd(socket), protocol = 0;
	socklen_t length = sizeof(protocol);

	getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &length);
	if (protocol == NETLINK_GENERIC)
		make_unknown(request);
	return send(fd, request, size, 0);
}
