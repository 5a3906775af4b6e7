// SPDX-License-Identifier: GPL-2.0
#include "target.h"
#include "hops.h"
#include "lib/print.h"

static names actions = {
	[TEPLANE_ACTION_FORWARD] = "forward",
	[TEPLANE_ACTION_BLACKHOLE] = "blackhole",
	[TEPLANE_ACTION_NOTIFY] = "notify",
	[TEPLANE_ACTION_STACK] = "stack",
	NULL,
};

int target_parse(struct words *words, struct request *request, struct teplane_target *target,
		 bool of_route)
{
	if (words_accept(words, "group"))
		return group_id_parse(words, request, &target->group);
	for (enum teplane_action action = TEPLANE_ACTION_BLACKHOLE; actions[action]; action++) {
		/* The module explains why a label cannot have the stack. It is not offered. */
		if ((words_left(words) || of_route || action != TEPLANE_ACTION_STACK) &&
		    words_accept(words, actions[action])) {
			target->action = action;
			return STATUS_DONE;
		}
	}
	return hops_parse(words, request, &target->hops);
}

int target_require(const struct teplane_target *target, bool of_route)
{
	if (target_is_given(target))
		return STATUS_DONE;
	return bad_usage("a %s needs a target: next hops, group ID, blackhole or notify%s",
			 of_route ? "route" : "label", of_route ? ", or stack" : "");
}

void target_print(const struct teplane_target *target)
{
	if (target->action != TEPLANE_ACTION_FORWARD)
		print_flag(PRINT_KEYED, name_of(actions, target->action), true);
	else if (target->group)
		print_number(PRINT_KEYED, "group", target->group);
	else if (target->hops.count)
		hops_print(&target->hops);
}
