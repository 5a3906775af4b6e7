// SPDX-License-Identifier: GPL-2.0
#include "entry.h"
#include "tectl/cli/interface.h"
#include "tectl/cli/session.h"

uint32_t entry_owner(const struct any_entry *entry)
{
	if (entry->kind == KIND_ROUTE)
		return entry->route->owner;
	if (entry->kind == KIND_LABEL)
		return entry->label->owner;
	return entry->kind == KIND_GROUP ? entry->group->owner : TEPLANE_OWNER_STATIC;
}

struct any_entry entry_of_event(const struct teplane_event *event, bool *deleted)
{
	static const enum teplane_cmd commands[KIND_COUNT][2] = {
		[KIND_DEVICE] = { TEPLANE_CMD_DEVICE_NTF, TEPLANE_CMD_DEVICE_DEL_NTF },
		[KIND_PORT] = { TEPLANE_CMD_PORT_NTF, TEPLANE_CMD_PORT_DEL_NTF },
		[KIND_GROUP] = { TEPLANE_CMD_GROUP_NTF, TEPLANE_CMD_GROUP_DEL_NTF },
		[KIND_ROUTE] = { TEPLANE_CMD_ROUTE_NTF, TEPLANE_CMD_ROUTE_DEL_NTF },
		[KIND_LABEL] = { TEPLANE_CMD_LABEL_NTF, TEPLANE_CMD_LABEL_DEL_NTF },
	};
	struct any_entry entry = { .kind = KIND_LABEL, .any = event->of.device };

	while (entry.kind && event->cmd != commands[entry.kind][0] &&
	       event->cmd != commands[entry.kind][1])
		entry.kind--;
	*deleted = entry.kind && event->cmd == commands[entry.kind][1];
	if (entry.kind == KIND_DEVICE)
		interface_remember(entry.device->ifindex, entry.device->name);
	if (entry.kind == KIND_PORT)
		interface_remember(entry.port->ifindex, entry.port->name);
	return entry;
}

struct relay {
	enum kind kind;
	entry_reader *reader;
	void *context;
};

static int pass_on(const void *any, const struct relay *relay)
{
	relay->reader(&(struct any_entry){ .kind = relay->kind, .any = any }, relay->context);
	return 0;
}

#define DEFINE_READER(type)                                                   \
	static int read_##type(const struct teplane_##type *any, void *relay) \
	{                                                                     \
		return pass_on(any, relay);                                   \
	}

DEFINE_READER(device)
DEFINE_READER(port)
DEFINE_READER(group)
DEFINE_READER(route)
DEFINE_READER(label)

int entry_list(enum kind kind, uint32_t device, const struct teplane_filter *filter,
	       entry_reader *reader, void *context)
{
	struct relay relay = { kind, reader, context };

	switch (kind) {
	case KIND_DEVICE:
		return teplane_device_list(session.te, device, read_device, &relay);
	case KIND_PORT:
		return teplane_port_list(session.te, device, read_port, &relay);
	case KIND_GROUP:
		return teplane_group_list(session.te, device, filter, read_group, &relay);
	case KIND_ROUTE:
		return teplane_route_list(session.te, device, filter, read_route, &relay);
	default:
		return teplane_label_list(session.te, device, filter, read_label, &relay);
	}
}
