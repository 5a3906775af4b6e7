// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "apply.h"
#include "config_file.h"
#include "hops.h"
#include "lib/lines.h"
#include "session.h"
#include "target.h"

static struct options {
	const char *path;
	bool dry_run;
} options;

static enum teplane_owner owner_of(const struct request *request)
{
	struct reply view;

	request_view(request, &view);
	return reply_u32(&view, TEPLANE_A_OWNER);
}

static int print_state(const struct state *state, enum teplane_owner owner)
{
	struct record **list = state_list(state);
	int status = STATUS_DONE;

	for (struct record **at = list; *at; at++) {
		const struct record *entry = *at;

		if (!entry->text || (entry->key.kind >= KIND_GROUP && entry->owner != owner))
			continue;
		if (printf("%s add %s\n", state_objects[entry->key.kind]->name, entry->text) >
		    LINES_MAX_LENGTH + 1)
			status = refused("the line of %.*s is too long to be read again",
					 entry->key_length, entry->text);
	}
	free(list);
	return status;
}

static int config_save(struct request *request)
{
	enum teplane_owner owner = owner_of(request);
	struct state state = { 0 };
	int status;

	if (session.dry_run)
		return bad_usage("--dry-run is for \"config apply\"");
	status = state_load(&state, (int)owner);
	if (!status && session.device_is_option && !state.count)
		status = refused("there is no teplane device named %s", session.device);
	status = status ?: print_state(&state, owner);
	state_free(&state);
	return status;
}

static int parse_apply(struct words *words, struct request *request)
{
	bool has_owner = false;

	options = (struct options){ 0 };
	while (words_left(words)) {
		if (words_accept_once(words, "--dry-run", &options.dry_run))
			continue;
		if (options.path && !has_owner && words_at(words, "proto")) {
			if (owner_parse(words, request, &has_owner))
				return STATUS_USAGE;
		} else if (options.path || !strncmp(*words->next, "--", 2)) {
			return words_end(words);
		} else {
			options.path = *words->next++;
		}
	}
	return options.path ? STATUS_DONE : bad_usage("the file is missing after \"apply\"");
}

static int rehearse(const struct goal *goal, const struct state *current)
{
	struct plan plan;
	int status;

	plan_make(&plan, goal, current);
	status = plan_check(&plan);
	if (!status)
		plan_print(&plan);
	plan_free(&plan);
	return status;
}

static int config_apply(struct request *request)
{
	enum teplane_owner owner = owner_of(request);
	struct state wanted = { 0 }, current = { 0 };
	const struct goal goal = {
		.state = &wanted,
		.file = strcmp(options.path, "-") ? options.path : "stdin",
		.written = ~0U,
		.pruned = 1U << owner,
	};
	char device[IFNAMSIZ];
	int status;

	memcpy(device, session.device, sizeof(device));
	status = config_file_read(options.path, &wanted);
	status = status ?: state_load(&current, -1);
	status = status ?: config_file_check(goal.file, &wanted, &current, owner);
	if (!status)
		status = (options.dry_run || session.dry_run ? rehearse : apply)(&goal, &current);
	session_use(device);
	state_free(&wanted);
	state_free(&current);
	return status;
}

static const struct verb verbs[] = {
	{ "save", TEPLANE_CMD_UNSPEC, owner_filter_parse, config_save },
	{ "apply", TEPLANE_CMD_UNSPEC, parse_apply, config_apply },
	{ 0 },
};

const struct object config_object = {
	.name = "config",
	.usage = "config save [proto OWNER] | apply [--dry-run] FILE [proto OWNER]\n",
	.verbs = verbs,
};
