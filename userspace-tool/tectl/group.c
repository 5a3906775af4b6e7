// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "hops.h"
#include "lib/print.h"
#include "put.h"

static int parse_group(struct words *words, struct request *request)
{
	bool has_hops = false, has_owner = false;
	int status = group_id_parse(words, request);

	status = status ?: owner_parse(words, request, &has_owner);
	status = status ?: hops_parse(words, request, &has_hops);
	status = status ?: owner_parse(words, request, &has_owner);
	status = status ?: words_end(words);
	if (!status && !has_hops)
		return bad_usage("a group needs next hops; see \"tectl group help\"");
	return status;
}

static int parse_report(struct words *words, struct request *request)
{
	bool has_load = false, has_lifetime = false;
	int status = path_parse(words, request);

	while (!status) {
		if (words_accept_once(words, "load", &has_load))
			status = put_value(words, request, TEPLANE_A_LOAD, "load", parse_percent, 0,
					   TEPLANE_MAX_LOAD);
		else if (words_accept_once(words, "lifetime", &has_lifetime))
			status = put_time(words, request, TEPLANE_A_LIFETIME, "lifetime", 0,
					  TEPLANE_MAX_LIFETIME);
		else
			break;
	}
	status = status ?: words_end(words);
	if (!status && !has_load)
		return bad_usage("a report needs \"load PERCENT\"");
	return status;
}

static void print_key(const struct reply *reply)
{
	print_number(PRINT_BARE, "id", reply_u32(reply, TEPLANE_A_GROUP));
}

static void print_value(const struct reply *reply)
{
	hops_print(reply);
	owner_print(reply);
}

static void print_group(const struct reply *reply)
{
	print_key(reply);
	print_value(reply);
	hops_print_details(reply);
}

static int parse_show(struct words *words, struct request *request)
{
	return words_left(words) ? group_id_parse(words, request) : STATUS_DONE;
}

static int group_show(struct request *request)
{
	return request_show(request, print_group);
}

static const struct verb verbs[] = {
	{ "add", TEPLANE_CMD_GROUP_ADD, parse_group, request_send },
	{ "replace", TEPLANE_CMD_GROUP_REPLACE, parse_group, request_send },
	{ "del", TEPLANE_CMD_GROUP_DEL, group_id_parse, request_send },
	{ "show", TEPLANE_CMD_GROUP_GET, parse_show, group_show },
	{ "report", TEPLANE_CMD_LOAD_REPORT, parse_report, request_send },
	{ 0 },
};

const struct object group_object = {
	.name = "group",
	.usage = "group  add|replace ID HOPS [proto OWNER] | del ID | show [ID]\n"
		 "       | report { HOP | group ID } load PERCENT [lifetime TIME]\n",
	.has_hops = true,
	.verbs = verbs,
	.print_key = print_key,
	.print_value = print_value,
	.list = TEPLANE_CMD_GROUP_GET,
};
