// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "object.h"
#include "tectl/cli/interface.h"
#include "tectl/cli/refusal.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/hops.h"
#include "tectl/grammar/owner.h"
#include "tectl/grammar/show.h"

/* A large batch is announced faster than it can be printed. */
#define QUEUE_BYTES (32 << 20)

static names repairs = {
	[TEPLANE_REPAIR_BEGUN] = "begun",
	[TEPLANE_REPAIR_DONE] = "done",
	[TEPLANE_REPAIR_UNANSWERED] = "unanswered",
	NULL,
};

static void print_hop(const struct teplane_event *event)
{
	path_print(event->of.hop);
	print_flag(PRINT_KEYED, "dead", event->of.hop->dead);
	if (!event->of.hop->dead)
		print_word("alive");
}

static void print_repair(const struct teplane_event *event)
{
	station_print_key(event->of.station);
	print_string(PRINT_BARE, "stage", name_of(repairs, event->repair));
	print_interface(PRINT_KEYED, "dev", event->of.station->port);
}

static void print_packet(const struct teplane_event *event)
{
	const struct teplane_packet *packet = event->of.packet;

	print_interface(PRINT_KEYED, "iif", packet->iif);
	print_address(PRINT_KEYED, "src", &packet->src);
	print_address(PRINT_KEYED, "dst", &packet->dst);
	print_number(print_unless(!packet->dscp), "dscp", packet->dscp);
	if (packet->label)
		print_number(PRINT_KEYED, "label", packet->label);
}

/* The events that are about no entry. */
static const struct occurrence {
	const char *name;
	void (*print)(const struct teplane_event *event);
} occurrences[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_HOP_NTF] = { "nexthop", print_hop },
	[TEPLANE_CMD_REPAIR_NTF] = { "repair", print_repair },
	[TEPLANE_CMD_PACKET_NTF] = { "packet", print_packet },
};

static void print_change(const struct any_entry *entry, bool deleted)
{
	const struct object *object = object_of_kind[entry->kind];

	object->print_key(entry);
	if (!deleted)
		object->print_value(entry);
	else if (entry->kind == KIND_ROUTE)
		route_print_owner(entry->route);
	else if (entry->kind >= KIND_GROUP)
		owner_print(entry_owner(entry));

	if (!deleted && entry->kind == KIND_DEVICE)
		device_print_state(entry->device);
	if (!deleted && entry->kind == KIND_PORT)
		print_flag(PRINT_KEYED, "dead", entry->port->dead);
}

static int print_event(const struct teplane_event *event, void *context)
{
	const struct occurrence *occurrence =
		&occurrences[event->cmd < __TEPLANE_CMD_COUNT ? event->cmd : 0];
	bool deleted;
	struct any_entry entry = entry_of_event(event, &deleted);

	(void)context;
	if ((!entry.kind && !occurrence->name) ||
	    (session.device_is_option &&
	     strcmp(interface_name(event->device), session.device) != 0))
		return 0;

	print_entry_begin();
	print_interface(PRINT_BARE, "device", event->device);
	print_flag(PRINT_KEYED, "deleted", deleted);
	print_string(PRINT_BARE, "event", occurrence->name ?: object_of_kind[entry.kind]->name);
	if (occurrence->print)
		occurrence->print(event);
	else
		print_change(&entry, deleted);
	print_entry_end();
	return 0;
}

static void print_loss(void)
{
	print_entry_begin();
	print_string(PRINT_BARE, "event", "lost");
	print_word("events, which came too fast");
	print_entry_end();
}

static void look_up_port(const struct any_entry *entry, void *context)
{
	(void)context;
	interface_name(entry->port->ifindex);
}

/* An interface may have gone by the time that an event which names it is read. */
static int look_up_names(void)
{
	device_list devices;
	int status = session_devices(&devices);

	list_for_each(device, &devices)
		if (!status && entry_list(KIND_PORT, device->ifindex, NULL, look_up_port, NULL) < 0)
			status = refusal_explain(device->name, NULL);
	free(devices.at);
	return status;
}

static int listen_to(int fd)
{
	while (!ferror(stdout)) {
		int result = teplane_events_read(session.te, print_event, NULL);

		if (result == -ENOBUFS)
			print_loss();
		else if (result && result != -EAGAIN)
			return refused("cannot read events: %s", strerror(-result));
		else if (result && !fflush(stdout) &&
			 poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, -1) < 0)
			return refused("cannot wait for events: %s", strerror(errno));
	}
	return STATUS_DONE;
}

static int monitor_show(struct request *request)
{
	const struct teplane_event_options options = { .queue_bytes = QUEUE_BYTES };
	int status = session_connect(), fd;

	(void)request;
	if (status)
		return status;
	fd = teplane_events_open(session.te, &options);
	if (fd == -EPERM)
		return refused("monitoring needs CAP_NET_ADMIN in the namespace");
	if (fd < 0)
		return refused("cannot listen to the module: %s",
			       teplane_error(session.te)->message);
	return look_up_names() ?: listen_to(fd);
}

static const struct verb verbs[] = {
	{ "show", .run = monitor_show },
	{ 0 },
};

const struct object monitor_object = {
	.name = "monitor",
	.usage = "monitor\n",
	.is_verb = true,
	.verbs = verbs,
};
