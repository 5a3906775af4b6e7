// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "algo.h"
#include "config_file.h"
#include "hops.h"
#include "lib/lines.h"
#include "session.h"

struct reader {
	struct state *state;
	struct lines *lines;
	char device[IFNAMSIZ]; /* "" until a line needs one */
};

static int take_device(struct reader *reader, const char *name)
{
	if (session.device_is_option && strcmp(name, session.device) != 0)
		return bad_usage("this is for device %s, and -d names %s", name, session.device);
	snprintf(reader->device, sizeof(reader->device), "%s", name);
	return STATUS_DONE;
}

/* A device that is only used has the default settings, as one that is added does. */
static void declare_device(struct reader *reader)
{
	struct key key = state_device_key(reader->device);
	static struct request request;
	struct reply view;

	if (state_find(reader->state, &key))
		return;
	request_init(&request, TEPLANE_CMD_DEVICE_SET);
	request.device = reader->device;
	request_view(&request, &view);
	state_put(reader->state, &key, &view, reader->lines->number);
}

static int choose_device(struct reader *reader, const struct request *request, bool adds)
{
	const char *name = request->device;
	int status = name || *reader->device ? STATUS_DONE : session_device(&name);

	if (!status && name)
		status = take_device(reader, name);
	if (!status && name && !adds)
		declare_device(reader);
	return status;
}

/* For "set": what the line does not say stays as @entry has it. */
static int inherit(struct reply *view, const struct record *entry)
{
	bool new_algo = view->attrs[TEPLANE_A_ALGO];
	static struct order order;
	int status = state_order(entry, "add", &order);
	struct reply old;

	request_view(&order.request, &old);
	for (int type = 0; type <= TEPLANE_A_MAX && !status; type++)
		if (!view->attrs[type] && !(new_algo && algo_has_setting(type)))
			view->attrs[type] = old.attrs[type];
	return status;
}

static int take_line(struct reader *reader, enum kind kind, const char *verb,
		     struct request *request)
{
	bool adds = !strcmp(verb, "add"), sets = !strcmp(verb, "set");
	int status = choose_device(reader, request, kind == KIND_DEVICE && adds);
	const struct record *old;
	struct reply view;
	struct key key;

	if (status || !strcmp(verb, "use"))
		return status;
	request->device = reader->device;
	request_view(request, &view);
	key = state_key(reader->device, kind, &view);
	old = state_find(reader->state, &key);
	if (old && adds)
		return bad_usage("line %lu has %s %.*s already", old->line,
				 state_objects[kind]->name, old->key_length, old->text);
	if (sets && !old)
		return bad_usage("no line before this adds port %s", key.port);
	status = sets ? inherit(&view, old) : STATUS_DONE;
	if (!status)
		state_put(reader->state, &key, &view, reader->lines->number);
	return status;
}

static bool describes(const struct verb *verb)
{
	return verb && (!strcmp(verb->name, "add") || !strcmp(verb->name, "replace") ||
			!strcmp(verb->name, "set") || !strcmp(verb->name, "use"));
}

static int read_line(struct reader *reader)
{
	static struct request request;
	enum kind kind = KIND_DEVICE;
	struct command command;
	struct words words;

	words_init(&words, reader->lines->words, reader->lines->count);
	if (command_identify(&words, &command))
		return STATUS_USAGE;
	while (kind < KIND_COUNT && state_objects[kind] != command.object)
		kind++;
	if (kind == KIND_COUNT || !describes(command.verb))
		return bad_usage("a configuration says what there is to be, with add, set, replace "
				 "and use; run other commands with \"tectl -b\"");
	return command_parse(&words, command.verb, &request) ?:
		       take_line(reader, kind, command.verb->name, &request);
}

int config_file_read(const char *path, struct state *state)
{
	static struct reader reader;
	int status;

	reader = (struct reader){ state, lines_open(path), "" };
	if (!reader.lines)
		return STATUS_USAGE;
	do
		status = lines_next(reader.lines);
	while (!status && reader.lines->count && !(status = read_line(&reader)));
	/* With -d, an empty file empties the device. */
	if (!status && session.device_is_option && !take_device(&reader, session.device))
		declare_device(&reader);
	lines_close(reader.lines);
	return status;
}

static uint32_t group_id(const struct record *entry)
{
	uint32_t id;

	memcpy(&id, entry->key.number, sizeof(id));
	return ntohl(id);
}

static int check_port(const char *name, const struct record *port, const struct record *now,
		      unsigned int others)
{
	report_locate(name, port->used_at);
	if (!port->text)
		return refused("%s is not a port of %s in this file; add \"port add %s\"",
			       port->key.port, port->key.device, port->key.port);
	if (port->bridged && port->used_at)
		return refused("%s is bridged, by line %lu; name the device instead",
			       port->key.port, port->line);
	report_locate(name, port->line);
	if (port->bridged && now && now->owners_of_users & others)
		return refused("%s cannot be bridged, as an entry of another owner names it",
			       port->key.port);
	return STATUS_DONE;
}

static int check_group(const char *name, const struct record *group, const struct record *now,
		       unsigned int others)
{
	report_locate(name, group->used_at);
	if (!group->text && !(now && 1U << now->owner & others))
		return refused("there is no group %u in this file", group_id(group));
	report_locate(name, group->nested_at);
	if (group->nests && group->nested_at)
		return refused("groups nest one level deep, and group %u contains a group",
			       group_id(group));
	return STATUS_DONE;
}

/* A file that gives no seed leaves a device the one that it has. */
static void keep_seed(struct record *device, const struct record *now)
{
	static const char keyword[] = " hash-seed ";
	const char *seed = now ? strstr(now->text, keyword) : NULL;
	char *text;

	if (!seed || strstr(device->text, keyword))
		return;
	if (asprintf(&text, "%.*s%.*s%s", device->key_length, device->text,
		     (int)(strlen(keyword) + strcspn(seed + strlen(keyword), " ")), seed,
		     device->text + device->key_length) < 0)
		must_have(NULL);
	free(device->text);
	device->text = text;
}

static int check_entry(const char *name, struct record *entry, const struct record *now,
		       unsigned int others)
{
	report_locate(name, entry->line);
	if (entry->text && now && now->owner != entry->owner && 1U << now->owner & others)
		return refused("%s %.*s belongs to %s", state_objects[entry->key.kind]->name,
			       entry->key_length, entry->text, name_of(owners, now->owner));
	if (entry->text && entry->key.kind == KIND_DEVICE)
		keep_seed(entry, now);
	if (entry->key.kind == KIND_PORT)
		return check_port(name, entry, now, others);
	return entry->key.kind == KIND_GROUP ? check_group(name, entry, now, others) : STATUS_DONE;
}

int config_file_check(const char *name, struct state *state, const struct state *current,
		      enum teplane_owner owner)
{
	struct record **list = state_list(state);
	int status = STATUS_DONE;

	for (struct record **entry = list; *entry && !status; entry++)
		status = check_entry(name, *entry, state_find(current, &(*entry)->key),
				     ~(1U << owner));
	report_locate(NULL, 0);
	free(list);
	return status;
}
