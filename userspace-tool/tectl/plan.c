// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/ifname.h"
#include "lib/print.h"
#include "plan.h"
#include "session.h"

static bool counts(const struct record *entry, unsigned int owners)
{
	return entry->text && (entry->key.kind < KIND_GROUP || 1U << entry->owner & owners);
}

static int compare_changes(const void *a, const void *b)
{
	return state_compare(change_entry(a), change_entry(b));
}

void plan_make(struct plan *plan, const struct goal *goal, const struct state *current)
{
	struct record **wanted = state_list(goal->state), **had = state_list(current);

	*plan = (struct plan){ .goal = goal, .current = current };
	plan->changes =
		must_have(calloc(goal->state->count + current->count + 1, sizeof(*plan->changes)));
	for (struct record **want = wanted; *want; want++) {
		struct record *have = state_find(current, &(*want)->key);

		(*want)->pending = counts(*want, goal->written) &&
				   (!have || strcmp(have->text, (*want)->text) != 0);
		if ((*want)->pending)
			plan->changes[plan->count++] =
				(struct change){ .want = *want, .have = have };
	}
	for (struct record **have = had; *have; have++)
		if (counts(*have, goal->pruned) && !state_find(goal->state, &(*have)->key))
			plan->changes[plan->count++] = (struct change){ .have = *have };
	qsort(plan->changes, plan->count, sizeof(*plan->changes), compare_changes);
	free(wanted);
	free(had);
}

void plan_free(struct plan *plan)
{
	free(plan->changes);
	plan->changes = NULL;
	plan->count = 0;
}

static void print_line(const char *key, char sign, const struct record *entry)
{
	if (entry && print_is_json())
		print_string(PRINT_KEYED, key, entry->text);
	else if (entry)
		printf("%c %s add %s\n", sign, state_objects[entry->key.kind]->name, entry->text);
}

/* As diff would, between the two states' saved files. */
void plan_print(const struct plan *plan)
{
	char word[IFNAME_WORD_SIZE];
	const char *device = "";

	print_list_begin();
	plan_for_each(change, plan) {
		const struct key *key = &change_entry(change)->key;

		if (print_is_json()) {
			print_entry_begin();
			print_name(PRINT_KEYED, "device", key->device);
			print_string(PRINT_KEYED, "object", state_objects[key->kind]->name);
		} else if (key->kind != KIND_DEVICE && strcmp(key->device, device) != 0) {
			printf("  device use %s\n", format_ifname(key->device, false, word));
		}
		device = key->device;
		print_line("old", '-', change->have);
		print_line("new", '+', change->want);
		if (print_is_json())
			print_entry_end();
	}
	print_list_end();
}

struct readiness {
	const struct state *state;
	bool ready;
};

static void note_pending(const struct key *key, bool is_hop, void *context)
{
	struct readiness *readiness = context;
	const struct record *named = state_find(readiness->state, key);

	(void)is_hop;
	if (named && named->pending)
		readiness->ready = false;
}

/* The module cannot judge an entry until it has the ports and groups that the entry names. */
static int check_entry(const struct plan *plan, struct change *change)
{
	struct readiness readiness = { plan->goal->state, true };
	struct key device = state_device_key(change->want->key.device);
	static struct order order;
	struct reply view;
	int status;

	/* A new device has no traffic to spare from a change that is taken back. */
	if (!state_find(plan->current, &device))
		return STATUS_DONE;
	status = state_order(change->want, "replace", &order);
	if (status)
		return status;
	request_view(&order.request, &view);
	state_references(&change->want->key, &view, note_pending, &readiness);
	change->checked = readiness.ready;
	if (!readiness.ready)
		return STATUS_DONE;
	mnl_attr_put(order.request.message, TEPLANE_A_CHECK_ONLY, 0, "");
	/* What holds a group as it is may be about to go. */
	order.request.may_wait = change->have && change->want->key.kind == KIND_GROUP;
	status = request_send(&order.request);
	return status == STATUS_LATER ? STATUS_DONE : status;
}

static int check_deletion(const struct plan *plan, const struct record *have)
{
	struct key device = state_device_key(have->key.device);

	if (have->key.kind == KIND_GROUP && have->owners_of_users & ~plan->goal->pruned &&
	    state_find(plan->goal->state, &device))
		return refused("group %.*s cannot go, as an entry of another owner uses it",
			       have->key_length, have->text);
	return STATUS_DONE;
}

int plan_check(const struct plan *plan)
{
	int status = STATUS_DONE;
	uint32_t ifindex;

	plan_for_each(change, plan) {
		if (status || change->checked || change->done)
			continue;
		report_locate(plan->goal->file, change->want ? change->want->line : 0);
		if (!change->want)
			status = check_deletion(plan, change->have);
		else if (change->want->key.kind == KIND_PORT)
			status = session_ifindex(change->want->key.port, &ifindex);
		else if (change->want->key.kind != KIND_DEVICE)
			status = check_entry(plan, change);
	}
	report_locate(NULL, 0);
	return status;
}
