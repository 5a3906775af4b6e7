// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/genetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"
#include "hops.h"
#include "session.h"
#include "show.h"

/* A large batch is announced faster than it can be printed. */
#define QUEUE_BYTES (32 << 20)

static names repairs = {
	[TEPLANE_REPAIR_BEGUN] = "begun",
	[TEPLANE_REPAIR_DONE] = "done",
	[TEPLANE_REPAIR_UNANSWERED] = "unanswered",
	NULL,
};

static void print_life(const struct reply *event)
{
	print_flag(PRINT_KEYED, "dead", event->attrs[TEPLANE_A_DEAD]);
}

static void print_hop(const struct reply *event)
{
	path_print(event);
	print_life(event);
	if (!event->attrs[TEPLANE_A_DEAD])
		print_word("alive");
}

static void print_repair(const struct reply *event)
{
	station_print_key(event);
	print_string(PRINT_BARE, "stage", name_of(repairs, reply_u32(event, TEPLANE_A_REPAIR)));
	print_interface(PRINT_KEYED, "dev", event, TEPLANE_A_PORT);
}

static void print_packet(const struct reply *event)
{
	print_interface(PRINT_KEYED, "iif", event, TEPLANE_A_IIF);
	print_address(PRINT_KEYED, "src", event, TEPLANE_A_SRC);
	print_address(PRINT_KEYED, "dst", event, TEPLANE_A_DST);
	print_u32(print_unless(!reply_u32(event, TEPLANE_A_DSCP)), "dscp", event, TEPLANE_A_DSCP);
	if (event->attrs[TEPLANE_A_LABEL])
		print_u32(PRINT_KEYED, "label", event, TEPLANE_A_LABEL);
}

static const struct kind {
	const struct object *object;
	bool deleted;
	const char *name;    /* if it is of no object */
	reply_reader *print; /* after anything of the object */
} kinds[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_DEVICE_NTF] = { &device_object, .print = device_print_state },
	[TEPLANE_CMD_DEVICE_DEL_NTF] = { &device_object, .deleted = true },
	[TEPLANE_CMD_PORT_NTF] = { &port_object, .print = print_life },
	[TEPLANE_CMD_PORT_DEL_NTF] = { &port_object, .deleted = true },
	[TEPLANE_CMD_GROUP_NTF] = { .object = &group_object },
	[TEPLANE_CMD_GROUP_DEL_NTF] = { &group_object, true, .print = owner_print },
	[TEPLANE_CMD_ROUTE_NTF] = { .object = &route_object },
	[TEPLANE_CMD_ROUTE_DEL_NTF] = { &route_object, true, .print = owner_print },
	[TEPLANE_CMD_LABEL_NTF] = { .object = &label_object },
	[TEPLANE_CMD_LABEL_DEL_NTF] = { &label_object, true, .print = owner_print },
	[TEPLANE_CMD_HOP_NTF] = { .name = "nexthop", .print = print_hop },
	[TEPLANE_CMD_REPAIR_NTF] = { .name = "repair", .print = print_repair },
	[TEPLANE_CMD_PACKET_NTF] = { .name = "packet", .print = print_packet },
};

/* An interface may have gone, or have another name, by the time that its event is read. */
static void remember_name(const struct reply *reply)
{
	enum teplane_attr type = reply->attrs[TEPLANE_A_PORT] ? TEPLANE_A_PORT : TEPLANE_A_DEVICE;
	const struct nlattr *name = reply->attrs[TEPLANE_A_NAME];

	session_remember(reply_u32(reply, type),
			 name ? mnl_attr_get_str(name) : reply_interface(reply, type));
}

static int remember_names(struct request *request)
{
	struct devices devices;
	int status = session_devices(&devices);

	for (size_t i = 0; i < 2 * devices.count && !status; i++) {
		request_init(request, i % 2 ? TEPLANE_CMD_PORT_GET : TEPLANE_CMD_DEVICE_GET);
		request->device = devices.names[i / 2];
		request->may_wait = true;
		status = request_dump(request, remember_name);
		status = status == STATUS_LATER ? STATUS_DONE : status;
	}
	free(devices.names);
	return status;
}

static void print_event(const struct nlmsghdr *message)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);
	const struct kind *kind = &kinds[header->cmd < __TEPLANE_CMD_COUNT ? header->cmd : 0];
	struct reply event;

	reply_init(&event, message);
	if (event.attrs[TEPLANE_A_NAME])
		remember_name(&event);
	if ((!kind->object && !kind->name) ||
	    (session.device_is_option &&
	     strcmp(reply_interface(&event, TEPLANE_A_DEVICE), session.device) != 0))
		return;

	print_entry_begin();
	print_interface(PRINT_BARE, "device", &event, TEPLANE_A_DEVICE);
	print_flag(PRINT_KEYED, "deleted", kind->deleted);
	print_string(PRINT_BARE, "event", kind->name ?: kind->object->name);
	if (kind->object)
		kind->object->print_key(&event);
	if (kind->object && !kind->deleted)
		kind->object->print_value(&event);
	if (kind->print)
		kind->print(&event);
	print_entry_end();
}

static void print_loss(void)
{
	print_entry_begin();
	print_string(PRINT_BARE, "event", "lost");
	print_word("events, which came too fast");
	print_entry_end();
}

static int join(struct mnl_socket *socket, const char *name)
{
	int group = netlink_family(session.generic, TEPLANE_GENL_NAME, name);

	if (group < 0)
		return refused("the module has no group \"%s\": %s", name, strerror(-group));
	if (!mnl_socket_setsockopt(socket, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
		return STATUS_DONE;
	if (errno == EPERM)
		return refused("monitoring needs CAP_NET_ADMIN in the namespace");
	return refused("cannot listen to the module: %s", strerror(errno));
}

static int listen_to(struct mnl_socket *socket)
{
	static _Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER_SIZE];

	while (!fflush(stdout)) {
		int left = (int)mnl_socket_recvfrom(socket, buffer, sizeof(buffer));

		if (left < 0 && errno != ENOBUFS)
			return refused("cannot read events: %s", strerror(errno));
		if (left < 0)
			print_loss();
		for (const struct nlmsghdr *message = (const struct nlmsghdr *)buffer;
		     mnl_nlmsg_ok(message, left); message = mnl_nlmsg_next(message, &left))
			print_event(message);
	}
	return STATUS_DONE;
}

static int monitor_show(struct request *request)
{
	int status = session_connect(), size = QUEUE_BYTES, fd;
	struct mnl_socket *socket;

	if (status)
		return status;
	socket = netlink_open(NETLINK_GENERIC);
	if (!socket)
		return refused("cannot open a netlink socket: %s", strerror(errno));
	fd = mnl_socket_get_fd(socket);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));

	status = join(socket, TEPLANE_MCGRP_EVENTS) ?: join(socket, TEPLANE_MCGRP_MONITOR);
	status = status ?: remember_names(request);
	status = status ?: listen_to(socket);
	mnl_socket_close(socket);
	return status;
}

static const struct verb verbs[] = {
	{ "show", TEPLANE_CMD_UNSPEC, NULL, monitor_show },
	{ 0 },
};

const struct object monitor_object = {
	.name = "monitor",
	.usage = "monitor\n",
	.is_verb = true,
	.verbs = verbs,
};
