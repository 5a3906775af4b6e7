// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "netlink.h"

struct mnl_socket *netlink_open(int protocol)
{
	struct mnl_socket *socket = mnl_socket_open2(protocol, SOCK_CLOEXEC);
	int on = 1;

	if (!socket)
		return NULL;
	if (mnl_socket_bind(socket, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(socket, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(socket, NETLINK_CAP_ACK, &on, sizeof(on))) {
		int error = errno;

		mnl_socket_close(socket);
		errno = error;
		return NULL;
	}
	return socket;
}

void netlink_index(const void *start, size_t size, const struct nlattr **attrs, unsigned int count)
{
	const struct nlattr *attr;

	for (unsigned int type = 0; type < count; type++)
		attrs[type] = NULL;
	mnl_attr_for_each_payload((void *)start, size)
		if (mnl_attr_get_type(attr) < count)
			attrs[mnl_attr_get_type(attr)] = attr;
}

void netlink_index_message(const struct nlmsghdr *message, size_t header_size,
			   const struct nlattr **attrs, unsigned int count)
{
	netlink_index(mnl_nlmsg_get_payload_offset(message, header_size),
		      mnl_nlmsg_get_payload_len(message) - MNL_ALIGN(header_size), attrs, count);
}

/* Both an acknowledgement and the end of a dump begin with an error number. */
static void read_verdict(const struct nlmsghdr *reply, struct netlink_outcome *outcome)
{
	size_t header_size =
		reply->nlmsg_type == NLMSG_DONE ? sizeof(int) : sizeof(struct nlmsgerr);
	const struct nlattr *attrs[NLMSGERR_ATTR_MAX + 1];

	outcome->error = -*(const int *)mnl_nlmsg_get_payload(reply);
	if (!(reply->nlmsg_flags & NLM_F_ACK_TLVS))
		return;
	netlink_index_message(reply, header_size, attrs, NLMSGERR_ATTR_MAX + 1);
	if (attrs[NLMSGERR_ATTR_MSG])
		snprintf(outcome->message, sizeof(outcome->message), "%s",
			 mnl_attr_get_str(attrs[NLMSGERR_ATTR_MSG]));
	if (attrs[NLMSGERR_ATTR_OFFS])
		outcome->offset = mnl_attr_get_u32(attrs[NLMSGERR_ATTR_OFFS]);
}

/* mnl_cb_run() would give up on an interrupted dump, which is still worth having. */
struct netlink_outcome netlink_talk(struct mnl_socket *socket, struct nlmsghdr *request,
				    netlink_reader *reader, void *data)
{
	_Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];
	struct netlink_outcome outcome = { 0 };
	uint32_t sequence = request->nlmsg_seq;
	int left;

	request->nlmsg_flags |= NLM_F_REQUEST | NLM_F_ACK;
	left = (int)TEMP_FAILURE_RETRY(mnl_socket_sendto(socket, request, request->nlmsg_len));

	while (left >= 0) {
		const struct nlmsghdr *reply = (const struct nlmsghdr *)buffer;

		left = (int)TEMP_FAILURE_RETRY(mnl_socket_recvfrom(socket, buffer, sizeof(buffer)));
		for (; mnl_nlmsg_ok(reply, left); reply = mnl_nlmsg_next(reply, &left)) {
			if (reply->nlmsg_seq != sequence || reply->nlmsg_type == NLMSG_NOOP)
				continue;
			outcome.interrupted |= (reply->nlmsg_flags & NLM_F_DUMP_INTR) != 0;
			if (reply->nlmsg_type == NLMSG_ERROR || reply->nlmsg_type == NLMSG_DONE) {
				read_verdict(reply, &outcome);
				return outcome;
			}
			if (reader)
				reader(reply, data);
		}
	}
	outcome.error = errno;
	return outcome;
}
