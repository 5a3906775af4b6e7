// SPDX-License-Identifier: GPL-2.0
#include "object.h"
#include "lib/print.h"

const struct object *const object_of_kind[KIND_COUNT] = {
	[KIND_DEVICE] = &device_object, [KIND_PORT] = &port_object,   [KIND_GROUP] = &group_object,
	[KIND_ROUTE] = &route_object,	[KIND_LABEL] = &label_object,
};

void row_begin(bool *begun)
{
	if (!*begun)
		print_list_begin();
	*begun = true;
	print_entry_begin();
}

int rows_end(bool begun, int result)
{
	if (!begun && result >= 0)
		print_list_begin();
	if (begun || result >= 0)
		print_list_end();
	return result;
}

static void print_row(const struct any_entry *entry, void *begun)
{
	const struct object *object = object_of_kind[entry->kind];

	row_begin(begun);
	object->print_key(entry);
	object->print_value(entry);
	object->print_state(entry);
	print_entry_end();
}

int object_show(struct teplane *te, struct request *request)
{
	bool begun = false;
	int result = entry_list(request->object->kind, request->ifindex, &request->listing.filter,
				print_row, &begun);

	(void)te;
	return rows_end(begun, result);
}
