// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "file.h"
#include "marker.h"
#include "tectl/cli/command.h"
#include "tectl/cli/interface.h"
#include "tectl/cli/refusal.h"

struct reader {
	struct config_file *file;
	struct lines *lines;
	struct command command;	       /* of the last line */
	struct teplane_device *device; /* the current one; NULL until a line needs one */
};

static int add_to_batch(const struct any_entry *entry)
{
	switch (entry->kind) {
	case KIND_DEVICE:
		return teplane_device_replace(session.te, entry->device);
	case KIND_PORT:
		return teplane_port_replace(session.te, entry->port);
	case KIND_GROUP:
		return teplane_group_replace(session.te, entry->group, TEPLANE_OWN_ONLY);
	case KIND_ROUTE:
		return teplane_route_replace(session.te, entry->route, TEPLANE_OWN_ONLY);
	default:
		return teplane_label_replace(session.te, entry->label, TEPLANE_OWN_ONLY);
	}
}

/* The entry takes the place of any earlier one with its key, unless it is meant to be new. */
static int put(struct reader *reader, const struct any_entry *entry, bool is_new)
{
	struct config_file *file = reader->file;
	const struct origin *earlier = origins_add(&file->origins, entry, reader->lines->number);

	if (earlier && is_new)
		return bad_usage("line %u has %s already", earlier->line, key_text(&earlier->key));
	if (file->records) {
		if (earlier)
			listing_remove(file->records, earlier - file->origins.list.at);
		listing_add(file->records, entry);
		return STATUS_DONE;
	}
	if ((earlier && teplane_batch_remove(session.te, earlier - file->origins.list.at)) ||
	    add_to_batch(entry))
		return refusal_explain(NULL, NULL);
	return STATUS_DONE;
}

static int put_device(struct reader *reader, bool is_new)
{
	return put(reader, &(struct any_entry){ .kind = KIND_DEVICE, .device = reader->device },
		   is_new);
}

/* Makes it the current device. One that is only used has the default settings. */
static int choose_device(struct reader *reader, const char *name, bool adds)
{
	device_list *devices = &reader->file->devices;

	if (session.device_is_option && strcmp(name, session.device) != 0)
		return bad_usage("this is for device %s, and -d names %s", name, session.device);
	list_for_each(device, devices) {
		if (!strcmp(device->name, name)) {
			reader->device = device;
			return adds ? put_device(reader, true) : STATUS_DONE;
		}
	}
	reader->device = list_add(devices);
	reader->device->ifindex = TEPLANE_MIN_ALIAS + devices->count;
	snprintf(reader->device->name, sizeof(reader->device->name), "%s", name);
	interface_remember(reader->device->ifindex, name);
	return put_device(reader, true);
}

/* For the lines before any that names a device. */
static int choose_only_device(struct reader *reader)
{
	const char *name;

	return session_device(&name) ?: choose_device(reader, name, false);
}

struct teplane_port *config_file_port(const struct config_file *file, uint32_t device,
				      uint32_t ifindex)
{
	list_for_each(port, &file->ports)
		if (port->device == device && port->ifindex == ifindex)
			return port;
	return NULL;
}

static int take_port(struct reader *reader, const struct teplane_port *change, bool adds)
{
	struct config_file *file = reader->file;
	struct teplane_port *port;

	if (adds) {
		port = list_add(&file->ports);
		*port = *change;
	} else {
		port = config_file_port(file, change->device, change->ifindex);
		if (!port)
			return bad_usage("no line before this adds port %s",
					 interface_name(change->ifindex));
		port_merge(port, change);
	}
	return put(reader, &(struct any_entry){ .kind = KIND_PORT, .port = port }, adds);
}

/* An interface that does not exist is left for the module to refuse, so that bad usage further on
 * in the file comes first: waiting for the interface would not mend that.
 */
static void number_interfaces(const struct reader *reader, struct request *request)
{
	request->ifindex = reader->device->ifindex;
	for (unsigned int i = 0; i < request->interface_count; i++) {
		const struct named_interface *interface = &request->interfaces[i];

		*interface->ifindex = strcmp(interface->name, reader->device->name) ?
					      interface_number(interface->name) :
					      reader->device->ifindex;
	}
}

static int take_line(struct reader *reader, enum effect effect, struct request *request)
{
	struct any_entry entry = entry_of_request(request);
	bool adds = effect == EFFECT_ADD;
	int status = STATUS_DONE;

	if (request->device_name)
		status = choose_device(reader, request->device_name, adds);
	else if (!reader->device)
		status = choose_only_device(reader);
	if (status || effect == EFFECT_USE)
		return status;

	number_interfaces(reader, request);
	if (entry.kind == KIND_DEVICE) {
		device_merge(reader->device, &request->device);
		return put_device(reader, false);
	}
	if (entry.kind == KIND_PORT)
		return take_port(reader, &request->port, adds);
	if (request->hop_count)
		warnings_check(&reader->file->warnings, &entry, reader->lines->number);
	return put(reader, &entry, adds);
}

static int read_line(struct reader *reader)
{
	struct command *command = &reader->command;
	static struct request request;
	struct words words;

	words_init(&words, reader->lines->words, reader->lines->count);
	if (!command_repeats(&words, command) && command_identify(&words, command))
		return STATUS_USAGE;
	if (!command->verb || !command->verb->effect)
		return bad_usage("a configuration says what there is to be, with add, set, replace "
				 "and use; run other commands with \"tectl -b\"");
	if (command_parse(&words, command, &request))
		return STATUS_USAGE;
	return take_line(reader, command->verb->effect, &request);
}

int config_file_read(struct config_file *file, const char *path)
{
	struct reader reader = { .file = file, .lines = lines_open(path) };
	struct markers markers;
	int status;

	if (!reader.lines)
		return STATUS_USAGE;
	file->name = reader.lines->name;
	markers_watch(&markers, reader.lines);
	do
		status = lines_next(reader.lines);
	while (!status && reader.lines->count && !(status = read_line(&reader)));
	file->has_commands = reader.command.verb;
	/* With -d, an empty file empties the device. */
	if (!status && session.device_is_option)
		status = choose_device(&reader, session.device, false);
	lines_close(reader.lines);
	return status;
}

void config_file_free(struct config_file *file)
{
	origins_free(&file->origins);
	warnings_free(&file->warnings);
	free(file->devices.at);
	free(file->ports.at);
}
