// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "lib/lines.h"
#include "lib/print.h"
#include "listing.h"
#include "tectl/cli/interface.h"
#include "tectl/cli/refusal.h"
#include "tectl/cli/session.h"
#include "tectl/object/object.h"

/* A reading that single changes have disturbed is good enough after so many tries. One that a
 * batch has come between never is, as it would be half of one state and half of another.
 */
#define TRIES_FOR_CHANGES 3
#define TRIES_FOR_BATCHES 30

void listing_add(listing *records, const struct any_entry *entry)
{
	const struct object *object = object_of_kind[entry->kind];
	struct record *record = list_add(records);
	bool statistics = session.statistics;

	key_of(entry, &record->key);
	record->owner = entry_owner(entry);
	for (uint32_t i = 0; entry->kind == KIND_GROUP && i < entry->group->hops.count; i++)
		record->nests |= entry->group->hops.at[i].group != 0;

	session.statistics = false;
	print_capture_begin();
	object->print_key(entry);
	object->print_value(entry);
	record->text = must_have(strdup(print_capture_end()));
	session.statistics = statistics;
}

void listing_remove(listing *records, size_t number)
{
	free(records->at[number].text);
	records->at[number].text = NULL;
}

void listing_free(listing *records)
{
	list_for_each(record, records)
		free(record->text);
	free(records->at);
	*records = (listing){ 0 };
}

int record_compare_keys(const void *a, const void *b)
{
	return key_compare(&((const struct record *)a)->key, &((const struct record *)b)->key);
}

int record_compare_saved(const void *a, const void *b)
{
	const struct record *one = a, *other = b;
	int order = key_compare_tables(&one->key, &other->key) ?: one->nests - other->nests;

	return order ?: key_compare(&one->key, &other->key);
}

void listing_sort(listing *records, int (*compare)(const void *a, const void *b))
{
	int kept = 0;

	list_for_each(record, records)
		if (record->text)
			records->at[kept++] = *record;
	records->count = kept;
	if (kept)
		qsort(records->at, kept, sizeof(*records->at), compare);
}

struct reading {
	listing *records;
	const struct teplane_filter *filter;
	int result; /* the library's first error, else TEPLANE_INTERRUPTED or 0 */
};

static void read_entry(const struct any_entry *entry, void *context)
{
	const struct reading *reading = context;

	if (entry->kind != KIND_ROUTE || !entry->route->mirrored)
		listing_add(reading->records, entry);
}

static void read_device(struct reading *reading, const struct teplane_device *device)
{
	listing_add(reading->records, &(struct any_entry){ .kind = KIND_DEVICE, .device = device });
	for (enum kind kind = KIND_PORT; kind < KIND_COUNT && reading->result >= 0; kind++) {
		const struct teplane_filter *filter = kind >= KIND_GROUP ? reading->filter : NULL;
		int result = entry_list(kind, device->ifindex, filter, read_entry, reading);

		if (result)
			reading->result = result;
	}
}

/* Sets *@torn if a batch, or the end of a device, came between the listings. */
static int read_once(struct reading *reading, bool *torn)
{
	device_list before, after = { 0 };
	int status = session_all_devices(&before);

	list_for_each(device, &before)
		if (!status && (!session.device_is_option || !strcmp(device->name, session.device)))
			read_device(reading, device);
	if (!status && reading->result < 0 && reading->result != -ENODEV)
		status = refusal_explain(NULL, NULL);
	status = status ?: session_all_devices(&after);
	*torn = reading->result < 0 || !before.count != !after.count ||
		(after.count && before.at->generation != after.at[after.count - 1].generation);
	free(before.at);
	free(after.at);
	return status;
}

int listing_load(listing *records, const struct teplane_filter *filter)
{
	for (int tries = 1; tries <= TRIES_FOR_BATCHES; tries++) {
		struct reading reading = { records, filter, 0 };
		bool torn;
		int status = read_once(&reading, &torn);

		if (status || (!torn && !reading.result))
			return status;
		if (!torn && tries >= TRIES_FOR_CHANGES) {
			warn_of_interruption();
			return STATUS_DONE;
		}
		listing_free(records);
	}
	return refused("the configuration changed each of the %d times that it was read; try again",
		       TRIES_FOR_BATCHES);
}

int listing_print(listing *records)
{
	int status = STATUS_DONE;

	listing_sort(records, record_compare_saved);
	list_for_each(record, records)
		if (printf("%s add %s\n", object_of_kind[record->key.kind]->name, record->text) >
		    LINES_MAX_LENGTH + 1)
			status = refused("the line of %s is too long to be read again",
					 key_text(&record->key));
	return status;
}
