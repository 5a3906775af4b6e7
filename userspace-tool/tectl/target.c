// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "hops.h"
#include "lib/print.h"
#include "target.h"

static names actions = {
	[TEPLANE_ACTION_FORWARD] = "forward",
	[TEPLANE_ACTION_BLACKHOLE] = "blackhole",
	[TEPLANE_ACTION_NOTIFY] = "notify",
	[TEPLANE_ACTION_STACK] = "stack",
	NULL,
};

static int parse_aim(struct words *words, struct request *request, bool *found)
{
	if (words_accept_once(words, "group", found))
		return group_id_parse(words, request);
	for (uint32_t action = TEPLANE_ACTION_BLACKHOLE; actions[action]; action++) {
		if (words_accept_once(words, actions[action], found)) {
			request_put_u32(request, TEPLANE_A_ACTION, action);
			return STATUS_DONE;
		}
	}
	return hops_parse(words, request, found);
}

int target_parse(struct words *words, struct request *request, struct target *target)
{
	int status = owner_parse(words, request, &target->has_owner);

	if (!status && !target->found)
		status = parse_aim(words, request, &target->found);
	return status ?: owner_parse(words, request, &target->has_owner);
}

int target_require(const struct target *target, const char *entry)
{
	if (target->found)
		return STATUS_DONE;
	return bad_usage("a %s needs a target: next hops, group ID, blackhole or notify%s", entry,
			 strcmp(entry, "route") ? "" : ", or stack");
}

void target_print(const struct reply *entry)
{
	uint32_t action = reply_u32(entry, TEPLANE_A_ACTION);

	if (action != TEPLANE_ACTION_FORWARD)
		print_flag(PRINT_KEYED, name_of(actions, action), true);
	else if (entry->attrs[TEPLANE_A_GROUP])
		print_number(PRINT_KEYED, "group", reply_u32(entry, TEPLANE_A_GROUP));
	else if (entry->attrs[TEPLANE_A_HOP])
		hops_print(entry);
	owner_print(entry);
}

int owner_filter_parse(struct words *words, struct request *request)
{
	bool has_owner = false;

	return owner_parse(words, request, &has_owner) ?: words_end(words);
}
