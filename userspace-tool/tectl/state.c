// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/print.h"
#include "session.h"
#include "state.h"

#define LOAD_ATTEMPTS 3

const struct object *const state_objects[KIND_COUNT] = {
	&device_object, &port_object, &group_object, &route_object, &label_object,
};

static void set_number(uint8_t bytes[4], uint32_t number)
{
	number = htonl(number);
	memcpy(bytes, &number, sizeof(number));
}

static void set_name(char field[IFNAMSIZ], const char *name)
{
	memcpy(field, name, strnlen(name, IFNAMSIZ - 1));
}

static struct key blank_key(const char *device, enum kind kind)
{
	struct key key;

	memset(&key, 0, sizeof(key));
	set_name(key.device, device);
	key.kind = kind;
	return key;
}

struct key state_device_key(const char *device)
{
	return blank_key(device, KIND_DEVICE);
}

static void set_route(struct key *key, const struct reply *view)
{
	struct teplane_address dst = reply_address(view, TEPLANE_A_DST);

	key->route.size = dst.size;
	memcpy(key->route.dst, dst.bytes, dst.size);
	key->route.dst_len = reply_u32(view, TEPLANE_A_DST_LEN);
	if (view->attrs[TEPLANE_A_SRC])
		memcpy(key->route.src, reply_address(view, TEPLANE_A_SRC).bytes, dst.size);
	key->route.src_len = reply_u32(view, TEPLANE_A_SRC_LEN);
	if (view->attrs[TEPLANE_A_IIF])
		set_name(key->route.iif, reply_interface(view, TEPLANE_A_IIF));
	key->route.dscp = view->attrs[TEPLANE_A_DSCP] ? reply_u32(view, TEPLANE_A_DSCP) + 1 : 0;
	set_number(key->route.metric, reply_u32(view, TEPLANE_A_METRIC));
}

struct key state_key(const char *device, enum kind kind, const struct reply *view)
{
	struct key key = blank_key(device, kind);

	if (kind == KIND_PORT)
		set_name(key.port, reply_interface(view, TEPLANE_A_PORT));
	else if (kind == KIND_GROUP)
		set_number(key.number, reply_u32(view, TEPLANE_A_GROUP));
	else if (kind == KIND_LABEL)
		set_number(key.number, reply_u32(view, TEPLANE_A_LABEL));
	else if (kind == KIND_ROUTE)
		set_route(&key, view);
	return key;
}

void state_references(const struct key *key, const struct reply *view, reference_visitor *visit,
		      void *context)
{
	struct reply hop = { 0 };
	struct key named;

	if (key->kind == KIND_ROUTE && *key->route.iif &&
	    strcmp(key->route.iif, key->device) != 0) {
		named = blank_key(key->device, KIND_PORT);
		set_name(named.port, key->route.iif);
		visit(&named, false, context);
	}
	if (key->kind != KIND_GROUP && view->attrs[TEPLANE_A_GROUP]) {
		named = state_key(key->device, KIND_GROUP, view);
		visit(&named, false, context);
	}
	while (reply_next_nest(view, TEPLANE_A_HOP, &hop)) {
		if (!hop.attrs[TEPLANE_A_GROUP] && !hop.attrs[TEPLANE_A_PORT])
			continue;
		named = state_key(key->device, hop.attrs[TEPLANE_A_GROUP] ? KIND_GROUP : KIND_PORT,
				  &hop);
		if (named.kind == KIND_GROUP || strcmp(named.port, key->device) != 0)
			visit(&named, true, context);
	}
}

static int compare_keys(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct key));
}

struct record *state_find(const struct state *state, const struct key *key)
{
	struct record **found = tfind(key, &state->tree, compare_keys);

	return found && (*found)->text ? *found : NULL;
}

static struct record *take(struct state *state, const struct key *key)
{
	void **slot = must_have(tsearch(key, &state->tree, compare_keys));

	if (*slot == key) {
		struct record *entry = must_have(calloc(1, sizeof(*entry)));

		entry->key = *key;
		*slot = entry;
		state->count++;
	}
	return *slot;
}

struct user {
	struct state *state;
	struct record *entry;
};

static void note_use(const struct key *key, bool is_hop, void *context)
{
	const struct user *user = context;
	struct record *used = take(user->state, key);

	used->used_at = used->used_at ?: user->entry->line;
	used->owners_of_users |= 1U << user->entry->owner;
	if (is_hop && key->kind == KIND_GROUP) {
		used->nested_at = used->nested_at ?: user->entry->line;
		user->entry->nests = user->entry->key.kind == KIND_GROUP;
	}
}

struct record *state_put(struct state *state, const struct key *key, const struct reply *view,
			 unsigned long line)
{
	const struct object *object = state_objects[key->kind];
	struct record *entry = take(state, key);
	bool statistics = session.statistics;

	session.statistics = false;
	print_capture_begin();
	object->print_key(view);
	entry->key_length = print_capture_length();
	object->print_value(view);
	free(entry->text);
	entry->text = must_have(strdup(print_capture_end()));
	session.statistics = statistics;

	entry->line = line;
	entry->owner = reply_u32(view, TEPLANE_A_OWNER);
	if (key->kind >= KIND_GROUP)
		state->owners |= 1U << entry->owner;
	entry->bridged = reply_u32(view, TEPLANE_A_ROLE) == TEPLANE_ROLE_BRIDGED;
	entry->nests = false;
	state_references(key, view, note_use, &(struct user){ state, entry });
	return entry;
}

int state_compare(const struct record *a, const struct record *b)
{
	return memcmp(&a->key, &b->key, offsetof(struct key, port)) ?:
		       a->nests - b->nests			    ?:
								      compare_keys(a, b);
}

static int compare_listed(const void *a, const void *b)
{
	return state_compare(*(struct record *const *)a, *(struct record *const *)b);
}

static void collect(const void *node, VISIT visit, void *context)
{
	struct record ***end = context;

	if (visit == postorder || visit == leaf)
		*(*end)++ = *(struct record *const *)node;
}

struct record **state_list(const struct state *state)
{
	struct record **list = must_have(calloc(state->count + 1, sizeof(struct record *))),
		      **end = list;

	twalk_r(state->tree, collect, &end);
	qsort(list, state->count, sizeof(struct record *), compare_listed);
	return list;
}

static void release(void *entry)
{
	free(((struct record *)entry)->text);
	free(entry);
}

void state_free(struct state *state)
{
	tdestroy(state->tree, release);
	*state = (struct state){ 0 };
}

struct load {
	struct state *state;
	const char *device;
	enum kind kind;
};

static void read_entry(const struct reply *reply)
{
	const struct load *load = reply->context;
	struct key key = state_key(load->device, load->kind, reply);
	struct key device = state_device_key(load->device);

	if (load->kind == KIND_PORT)
		take(load->state, &device)->ports++;
	load->state->routes += load->kind == KIND_ROUTE;
	if (!reply->attrs[TEPLANE_A_MIRRORED])
		state_put(load->state, &key, reply, 1);
}

static int load_device(struct state *state, const char *device, int owner, bool may_wait)
{
	struct load load = { state, device, KIND_DEVICE };
	static struct request request;
	int status = STATUS_DONE;

	for (; load.kind < KIND_COUNT && !status; load.kind++) {
		request_init(&request, state_objects[load.kind]->list);
		request.device = device;
		request.context = &load;
		request.may_wait = may_wait;
		if (owner >= 0 && load.kind >= KIND_ROUTE)
			request_put_u32(&request, TEPLANE_A_OWNER, owner);
		status = request_dump(&request, read_entry);
	}
	return status;
}

int state_load(struct state *state, int owner)
{
	struct devices devices;
	int status = session_all_devices(&devices), attempts = LOAD_ATTEMPTS;

	while (!status) {
		state_free(state);
		attempts--;
		for (size_t i = 0; i < devices.count && !status; i++)
			if (!session.device_is_option || !strcmp(devices.names[i], session.device))
				status = load_device(state, devices.names[i], owner, attempts);
		if (status != STATUS_LATER)
			break;
		status = STATUS_DONE;
	}
	free(devices.names);
	return status;
}

int state_order(const struct record *entry, const char *verb, struct order *order)
{
	/* "device set" names no device, and "device add" sends the same request. */
	bool renamed = entry->key.kind == KIND_DEVICE && !strcmp(verb, "set");
	int length = strcmp(verb, "del") ? (int)strlen(entry->text) : entry->key_length;
	struct command command;
	struct words words;
	size_t count = 0;
	char *rest;
	int status;

	free(order->line);
	if (asprintf(&order->line, "%s %s %.*s", state_objects[entry->key.kind]->name,
		     renamed ? "add" : verb, length, entry->text) < 0)
		must_have(NULL);
	order->words = must_have(reallocarray(order->words, length / 2 + 4, sizeof(char *)));
	for (rest = order->line; rest;)
		order->words[count++] = strsep(&rest, " ");

	words_init(&words, order->words, count);
	status = command_identify(&words, &command) ?:
			 command_parse(&words, command.verb, &order->request);
	order->run = status || renamed ? request_send : command.verb->run;
	order->request.device = entry->key.device;
	return status;
}
