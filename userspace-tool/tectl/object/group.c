// SPDX-License-Identifier: GPL-2.0
#include "lib/print.h"
#include "object.h"
#include "tectl/grammar/hops.h"
#include "tectl/grammar/owner.h"

static int parse_id(struct words *words, struct request *request)
{
	return group_id_parse(words, request, &request->group.id);
}

static int parse_replace(struct words *words, struct request *request)
{
	struct teplane_group *group = &request->group;
	int status = parse_id(words, request);
	bool has_owner = false;

	status = status ?: owner_parse(words, &group->owner, &has_owner);
	status = status ?: hops_parse(words, request, &group->hops);
	status = status ?: owner_parse(words, &group->owner, &has_owner);
	status = status ?: words_end(words);
	if (!status && !group->hops.count)
		return bad_usage("a group needs next hops; see \"tectl group help\"");
	return status;
}

/* The ID is a new one, so completion has none to offer. */
static int parse_add(struct words *words, struct request *request)
{
	if (!words_left(words))
		return words_missing(words, "group ID");
	return parse_replace(words, request);
}

static int parse_report(struct words *words, struct request *request)
{
	bool has_load = false, has_lifetime = false;
	int status = path_parse(words, request);

	request->report.lifetime = TEPLANE_DEFAULT_LIFETIME;
	while (!status) {
		if (words_accept_once(words, "load", &has_load))
			status = words_value(words, "load", parse_percent, 0, TEPLANE_MAX_LOAD,
					     &request->report.load);
		else if (words_accept_once(words, "lifetime", &has_lifetime))
			status = words_value(words, "lifetime", parse_time, 0, TEPLANE_MAX_LIFETIME,
					     &request->report.lifetime);
		else
			break;
	}
	status = status ?: words_end(words);
	if (!status && !has_load)
		return bad_usage("a report needs \"load PERCENT\"");
	return status;
}

static int parse_show(struct words *words, struct request *request)
{
	request_want(request, words, WANT_GROUP);
	return words_left(words) ? group_id_parse(words, request, &request->listing.filter.id) :
				   STATUS_DONE;
}

static int group_add(struct teplane *te, struct request *request)
{
	return teplane_group_add(te, &request->group, 0);
}

static int group_replace(struct teplane *te, struct request *request)
{
	return teplane_group_replace(te, &request->group, 0);
}

static int group_del(struct teplane *te, struct request *request)
{
	return teplane_group_del(te, &request->group, 0);
}

static int group_report(struct teplane *te, struct request *request)
{
	return teplane_load_report(te, request->ifindex, request->hops, request->report.load,
				   request->report.lifetime);
}

static void print_key(const struct any_entry *entry)
{
	print_number(PRINT_BARE, "id", entry->group->id);
}

static void print_value(const struct any_entry *entry)
{
	hops_print(&entry->group->hops);
	owner_print(entry->group->owner);
}

static void print_state(const struct any_entry *entry)
{
	hops_print_details(&entry->group->hops);
}

static const struct verb verbs[] = {
	{ "add", parse_add, .send = group_add, .effect = EFFECT_ADD },
	{ "replace", parse_replace, .send = group_replace, .effect = EFFECT_REPLACE },
	{ "del", parse_id, .send = group_del },
	{ "show", parse_show, .send = object_show },
	{ "report", parse_report, .send = group_report },
	{ 0 },
};

const struct object group_object = {
	.name = "group",
	.usage = "group  add|replace ID HOPS [proto OWNER] | del ID | show [ID]\n"
		 "       | report { HOP | group ID } load PERCENT [lifetime TIME]\n",
	.has_hops = true,
	.verbs = verbs,
	.kind = KIND_GROUP,
	.print_key = print_key,
	.print_value = print_value,
	.print_state = print_state,
};
