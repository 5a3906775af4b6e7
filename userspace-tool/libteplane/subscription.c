// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <errno.h>
#include <linux/filter.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "error.h"
#include "event.h"
#include "family.h"
#include "request.h"

#define CMD_OFFSET (NLMSG_HDRLEN + offsetof(struct genlmsghdr, cmd))

/* It has its own buffers, as a reader may make requests while it holds an event. */
struct subscription {
	bool reading;
	struct storage storage;
	_Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];
};

/* Each of the two tests jumps to the last instruction, which drops, only if its option is set. */
static int attach_filter(int fd, const struct teplane_event_options *options)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_IMM, HEADERS_SIZE),
		BPF_STMT(BPF_LDX | BPF_IMM, TEPLANE_A_MIRRORED),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_NLATTR),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 0, options->skip_mirrored ? 11 : 0),

		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, CMD_OFFSET),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, TEPLANE_CMD_ROUTE_NTF, 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, TEPLANE_CMD_LABEL_NTF, 0, 7),

		BPF_STMT(BPF_LD | BPF_IMM, HEADERS_SIZE),
		BPF_STMT(BPF_LDX | BPF_IMM, TEPLANE_A_OWNER),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_NLATTR),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 3, 0),
		BPF_STMT(BPF_MISC | BPF_TAX, 0),
		BPF_STMT(BPF_LD | BPF_W | BPF_IND, NLA_HDRLEN),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ntohl(options->owner), options->skip_owner, 0),

		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog filter = { ARRAY_SIZE(code), code };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter));
}

/* Only the machine's own administrator may go beyond net.core.rmem_max. */
static void size_queue(int fd, uint32_t bytes)
{
	int size = bytes > INT32_MAX ? INT32_MAX : (int)bytes;

	if (size && setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
}

static int join(struct teplane *te, const char *name)
{
	int group = family_find(te->generic, name);

	if (group < 0)
		return error_set(te, -group, NULL);
	if (!mnl_socket_setsockopt(te->listener, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		return 0;
	return error_set(te, errno,
			 errno == EPERM ? "Events need CAP_NET_ADMIN in the namespace" : NULL);
}

static int subscribe(struct teplane *te, const struct teplane_event_options *options)
{
	int fd = mnl_socket_get_fd(te->listener), err;

	size_queue(fd, options->queue_bytes);
	if ((options->skip_mirrored || options->skip_owner) && attach_filter(fd, options))
		return error_set(te, errno, NULL);
	err = join(te, TEPLANE_MCGRP_EVENTS) ?: join(te, TEPLANE_MCGRP_MONITOR);
	return err ?: fd;
}

int teplane_events_open(struct teplane *te, const struct teplane_event_options *options)
{
	const struct teplane_event_options none = { 0 };
	struct request checks = { .te = te };
	int fd;

	options = options ?: &none;
	check_reserved(&checks, options);
	if (te->subscription)
		request_refuse(&checks, EBUSY, TEPLANE_A_UNSPEC, "Events are open already");
	fd = request_check(&checks) ?: connection_check_idle(te);
	if (fd)
		return fd;

	te->subscription = calloc(1, sizeof(*te->subscription));
	if (!te->subscription)
		return error_set(te, ENOMEM, "Out of memory");
	fd = subscribe(te, options);
	if (fd < 0) {
		free(te->subscription);
		te->subscription = NULL;
	}
	return fd;
}

struct delivery {
	teplane_event_reader *reader;
	void *context;
	bool done;
};

static int deliver(const struct teplane_event *event, void *data)
{
	struct delivery *delivery = data;

	delivery->done = true;
	return delivery->reader ? delivery->reader(event, delivery->context) : 0;
}

/* The module sends each event as a datagram of its own. */
static int receive(struct teplane *te, struct delivery *delivery)
{
	struct subscription *subscription = te->subscription;
	const struct nlmsghdr *message = (const struct nlmsghdr *)subscription->buffer;
	ssize_t size = recv(mnl_socket_get_fd(te->listener), subscription->buffer,
			    sizeof(subscription->buffer), MSG_DONTWAIT);
	struct reply reply;

	if (size < 0)
		return errno == EINTR ? 0 : -errno;
	if (size < (ssize_t)HEADERS_SIZE || !mnl_nlmsg_ok(message, (int)size) ||
	    message->nlmsg_type != te->family)
		return 0;
	reply_init_message(&reply, message, &subscription->storage);
	return event_give(&reply, (uint8_t)subscription->buffer[CMD_OFFSET], deliver, delivery);
}

int teplane_events_read(struct teplane *te, teplane_event_reader *reader, void *context)
{
	struct delivery delivery = { reader, context, false };
	int err = 0;

	if (!te->subscription)
		return error_set(te, EBADFD, "Events are not open");
	if (te->subscription->reading)
		return error_set(te, EBUSY, "The connection is in the middle of an event");
	te->subscription->reading = true;
	while (!err && !delivery.done)
		err = receive(te, &delivery);
	te->subscription->reading = false;
	return err < 0 ? error_set(te, -err, NULL) : 0;
}
