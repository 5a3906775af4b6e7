// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "difference.h"
#include "lib/ifname.h"
#include "lib/print.h"
#include "tectl/cli/interface.h"
#include "tectl/object/object.h"

struct change {
	const struct record *old; /* NULL if it is added */
	const struct record *new; /* NULL if it is deleted */
};

typedef LIST(struct change) change_list;

static const struct record *record_of(const struct change *change)
{
	return change->new ?: change->old;
}

static int compare_changes(const void *a, const void *b)
{
	return record_compare_saved(record_of(a), record_of(b));
}

static void find_changes(change_list *changes, listing *before, listing *after, uint32_t owner)
{
	int next = 0;

	listing_sort(before, record_compare_keys);
	listing_sort(after, record_compare_keys);
	list_for_each(was, before) {
		const struct record *is = NULL;

		while (next < after->count && record_compare_keys(&after->at[next], was) < 0)
			*list_add(changes) = (struct change){ NULL, &after->at[next++] };
		if (next < after->count && !record_compare_keys(&after->at[next], was))
			is = &after->at[next++];
		if (is ? strcmp(was->text, is->text) != 0 :
			 was->key.kind < KIND_GROUP || was->owner == owner)
			*list_add(changes) = (struct change){ was, is };
	}
	while (next < after->count)
		*list_add(changes) = (struct change){ NULL, &after->at[next++] };
	if (changes->count)
		qsort(changes->at, changes->count, sizeof(*changes->at), compare_changes);
}

static void print_side(const char *key, char sign, const struct record *record)
{
	if (record && print_is_json())
		print_string(PRINT_KEYED, key, record->text);
	else if (record)
		printf("%c %s add %s\n", sign, object_of_kind[record->key.kind]->name,
		       record->text);
}

bool difference_print(listing *old, listing *new, uint32_t owner)
{
	change_list changes = { 0 };
	char word[IFNAME_WORD_SIZE];
	const char *previous = "";

	find_changes(&changes, old, new, owner);
	print_list_begin();
	list_for_each(change, &changes) {
		const struct key *key = &record_of(change)->key;
		const char *device = interface_name(key->device);

		if (print_is_json()) {
			print_entry_begin();
			print_name(PRINT_KEYED, "device", device);
			print_string(PRINT_KEYED, "object", object_of_kind[key->kind]->name);
		} else if (key->kind != KIND_DEVICE && strcmp(device, previous) != 0) {
			printf("  device use %s\n", format_ifname(device, false, word));
		}
		previous = device;
		print_side("old", '-', change->old);
		print_side("new", '+', change->new);
		if (print_is_json())
			print_entry_end();
	}
	print_list_end();
	free(changes.at);
	return changes.count;
}
