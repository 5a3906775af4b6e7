// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>
#include <string.h>

#include "host.h"
#include "lib/netlink.h"
#include "message.h"
#include "socket.h"
#include "stubs/check.h"

#define FAMILY 32

struct kernel kernel;

static _Alignas(struct nlmsghdr) char entry[NETLINK_BUFFER_SIZE], request[4 * NETLINK_BUFFER_SIZE];
/* The last request of a batch that was for a group, a route or a label. */
static _Alignas(struct nlattr) char batch_entry[NETLINK_BUFFER_SIZE];

static const enum teplane_cmd dumped_by[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_GROUP_ADD] = TEPLANE_CMD_GROUP_GET,
	[TEPLANE_CMD_ROUTE_ADD] = TEPLANE_CMD_ROUTE_GET,
	[TEPLANE_CMD_LABEL_ADD] = TEPLANE_CMD_LABEL_GET,
	[TEPLANE_CMD_PORT_ADD] = TEPLANE_CMD_PORT_GET,
};

static const enum teplane_cmd announced_by[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_GROUP_REPLACE] = TEPLANE_CMD_GROUP_NTF,
	[TEPLANE_CMD_ROUTE_REPLACE] = TEPLANE_CMD_ROUTE_NTF,
	[TEPLANE_CMD_LABEL_REPLACE] = TEPLANE_CMD_LABEL_NTF,
};

/* There is no tesigd, even if the machine runs one. */
int connect(int fd, __CONST_SOCKADDR_ARG addr, socklen_t len)
{
	(void)fd, (void)addr, (void)len;
	errno = ECONNREFUSED;
	return -1;
}

struct mnl_socket *mnl_socket_open2(int bus, int flags)
{
	(void)flags;
	CHECK(bus == NETLINK_GENERIC || bus == NETLINK_ROUTE);
	kernel.sockets++;
	return (struct mnl_socket *)&kernel;
}

int mnl_socket_close(struct mnl_socket *socket)
{
	CHECK(socket && kernel.sockets);
	kernel.sockets--;
	return 0;
}

int mnl_socket_bind(struct mnl_socket *socket, unsigned int groups, pid_t pid)
{
	CHECK(socket && !groups && !pid);
	return 0;
}

int mnl_socket_setsockopt(const struct mnl_socket *socket, int type, void *value, socklen_t size)
{
	CHECK(socket && type && value && size);
	return 0;
}

int mnl_socket_get_fd(const struct mnl_socket *socket)
{
	CHECK(socket);
	return -1;
}

/* libmnl writes where it is told to, and no sanitizer watches it. So the length is checked here. */
ssize_t mnl_socket_sendto(const struct mnl_socket *socket, const void *buffer, size_t size)
{
	const struct nlmsghdr *message = buffer;

	CHECK(socket && size <= sizeof(request) && size == message->nlmsg_len);
	memcpy(request, buffer, size);
	if (message->nlmsg_type == FAMILY)
		message_check(message);
	return (ssize_t)size;
}

static struct nlmsghdr *begin_reply(void *at, uint16_t type, size_t header_size)
{
	struct nlmsghdr *reply = mnl_nlmsg_put_header(at);

	reply->nlmsg_type = type;
	reply->nlmsg_seq = ((const struct nlmsghdr *)request)->nlmsg_seq;
	mnl_nlmsg_put_extra_header(reply, header_size);
	return reply;
}

/* As the module does, it leaves out a rate of 0, and gives every next hop a weight. */
static void put_hop(struct nlmsghdr *reply, const struct nlattr *hop)
{
	struct nlattr *nest = mnl_attr_nest_start(reply, TEPLANE_A_HOP);
	const struct nlattr *attr;

	mnl_attr_put_u32(reply, TEPLANE_A_WEIGHT, 1);
	mnl_attr_for_each_payload(mnl_attr_get_payload(hop), mnl_attr_get_payload_len(hop))
		if (attr->nla_type != TEPLANE_A_RATE || mnl_attr_get_u64(attr))
			mnl_attr_put(reply, attr->nla_type, mnl_attr_get_payload_len(attr),
				     mnl_attr_get_payload(attr));
	mnl_attr_nest_end(reply, nest);
}

static void put_entry(struct nlmsghdr *reply, void *start, size_t size)
{
	const struct nlattr *attr;

	mnl_attr_for_each_payload(start, size)
		if (mnl_attr_get_type(attr) == TEPLANE_A_HOP)
			put_hop(reply, attr);
		else if (attr->nla_type == TEPLANE_A_CMD)
			mnl_attr_put_u32(reply, TEPLANE_A_CMD,
					 announced_by[mnl_attr_get_u32(attr)]);
		else
			mnl_attr_put(reply, attr->nla_type, mnl_attr_get_payload_len(attr),
				     mnl_attr_get_payload(attr));
}

static void *attributes_of(const struct nlmsghdr *message)
{
	return mnl_nlmsg_get_payload_offset(message, GENL_HDRLEN);
}

static size_t size_of_attributes(const struct nlmsghdr *message)
{
	return mnl_nlmsg_get_payload_len(message) - GENL_HDRLEN;
}

/* A refusal blames the attribute after the command, the device and the owner, of the batch's last
 * entry. */
static void put_commit(struct nlmsghdr *reply)
{
	if (!kernel.refuses) {
		mnl_attr_put_u32(reply, TEPLANE_A_CHANGES, kernel.batch_size);
	} else if (kernel.batch_size) {
		mnl_attr_put_u32(reply, TEPLANE_A_INDEX, kernel.last_entry);
		mnl_attr_put_u32(reply, TEPLANE_A_OFFSET, NLA_HDRLEN + 3 * (NLA_HDRLEN + 4));
	}
}

/* Returns where the next reply goes. */
static void *put_answer(void *at, const struct nlmsghdr *message)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);
	struct nlmsghdr *reply = begin_reply(at, message->nlmsg_type, GENL_HDRLEN);
	const struct nlmsghdr *added = (const struct nlmsghdr *)entry;
	const struct nlattr *nest = (const struct nlattr *)batch_entry;

	if (message->nlmsg_type == GENL_ID_CTRL) {
		mnl_attr_put_u16(reply, CTRL_ATTR_FAMILY_ID, FAMILY);
	} else if (header->cmd == TEPLANE_CMD_DEVICE_GET || header->cmd == TEPLANE_CMD_STATS_GET) {
		mnl_attr_put_u32(reply, TEPLANE_A_DEVICE, HOST_TE0);
		mnl_attr_put(reply, TEPLANE_A_DROPS, sizeof(uint64_t[2]), (uint64_t[2]){ 0 });
	} else if (header->cmd == kernel.holds) {
		put_entry(reply, attributes_of(added), size_of_attributes(added));
	} else if (header->cmd == TEPLANE_CMD_BATCH_COMMIT) {
		put_commit(reply);
	} else if (header->cmd == TEPLANE_CMD_BATCH_GET && kernel.last_entry) {
		put_entry(reply, mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest));
	} else {
		return at;
	}
	return mnl_nlmsg_get_payload_tail(reply);
}

static void append(const struct nlmsghdr *message)
{
	const struct nlattr *attr;

	mnl_attr_for_each_payload(attributes_of(message), size_of_attributes(message)) {
		if (announced_by[mnl_attr_get_u32(mnl_attr_get_payload(attr))]) {
			memcpy(batch_entry, attr, attr->nla_len);
			kernel.last_entry = kernel.batch_size;
		}
		kernel.batch_size++;
	}
}

static void change(const struct nlmsghdr *message, struct nlmsghdr *verdict)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);
	enum teplane_cmd cmd = message->nlmsg_type == FAMILY ? header->cmd : TEPLANE_CMD_UNSPEC;
	const struct nlattr *attrs[TEPLANE_A_MAX + 1];

	if (cmd == TEPLANE_CMD_BATCH_BEGIN) {
		kernel.batch_size = 0;
		kernel.last_entry = 0;
		return;
	}
	if (cmd == TEPLANE_CMD_BATCH_APPEND) {
		append(message);
		return;
	}
	if (kernel.refuses) {
		*(int *)mnl_nlmsg_get_payload(verdict) = -kernel.refuses;
		verdict->nlmsg_flags = NLM_F_ACK_TLVS;
		mnl_attr_put_strz(verdict, NLMSGERR_ATTR_MSG, "No");
		mnl_attr_put_u32(verdict, NLMSGERR_ATTR_OFFS, NLMSG_HDRLEN + GENL_HDRLEN);
		return;
	}
	netlink_index_message(message, GENL_HDRLEN, attrs, cmd ? TEPLANE_A_MAX + 1 : 0);
	kernel.changes += !cmd || !attrs[TEPLANE_A_CHECK_ONLY];
	if (dumped_by[cmd]) {
		kernel.holds = dumped_by[cmd];
		memcpy(entry, message, message->nlmsg_len);
	}
}

ssize_t mnl_socket_recvfrom(const struct mnl_socket *socket, void *buffer, size_t size)
{
	const struct nlmsghdr *message = (const struct nlmsghdr *)request;
	bool dump = (message->nlmsg_flags & NLM_F_DUMP) == NLM_F_DUMP;
	bool question = dump || message->nlmsg_type == GENL_ID_CTRL;
	bool commits = message->nlmsg_type == FAMILY &&
		       *(const uint8_t *)mnl_nlmsg_get_payload(message) == TEPLANE_CMD_BATCH_COMMIT;
	struct nlmsghdr *verdict;
	ssize_t len;

	verdict = begin_reply(question || commits ? put_answer(buffer, message) : buffer,
			      dump ? NLMSG_DONE : NLMSG_ERROR, sizeof(struct nlmsgerr));
	if (!question)
		change(message, verdict);
	len = (char *)mnl_nlmsg_get_payload_tail(verdict) - (char *)buffer;
	CHECK(socket && (size_t)len <= size);
	return len;
}
