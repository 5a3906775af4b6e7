/* SPDX-License-Identifier: GPL-2.0 */
/* Any one of the things that a configuration consists of. */
#ifndef TECTL_ENTRY_H
#define TECTL_ENTRY_H

#include "libteplane/libteplane.h"

/* In the order in which they can be added. */
enum kind { KIND_NONE, KIND_DEVICE, KIND_PORT, KIND_GROUP, KIND_ROUTE, KIND_LABEL, KIND_COUNT };

struct any_entry {
	enum kind kind;
	union {
		const void *any;
		const struct teplane_device *device;
		const struct teplane_port *port;
		const struct teplane_group *group;
		const struct teplane_route *route;
		const struct teplane_label *label;
	};
};

/* Devices and ports have no owner, and count as static. */
uint32_t entry_owner(const struct any_entry *entry);

/* NULL for a device or a port. */
static inline const struct teplane_nexthops *entry_hops(const struct any_entry *entry)
{
	if (entry->kind == KIND_ROUTE)
		return &entry->route->target.hops;
	if (entry->kind == KIND_LABEL)
		return &entry->label->target.hops;
	return entry->kind == KIND_GROUP ? &entry->group->hops : NULL;
}

/* Its kind is KIND_NONE if the event is about something else. The name that the event has for a
 * device or a port is remembered, as the interface may have gone, or have another name, by now.
 */
struct any_entry entry_of_event(const struct teplane_event *event, bool *deleted);

typedef void entry_reader(const struct any_entry *entry, void *context);

/* Returns what the library's listing does. Devices and ports take no filter. */
int entry_list(enum kind kind, uint32_t device, const struct teplane_filter *filter,
	       entry_reader *reader, void *context);

#endif
