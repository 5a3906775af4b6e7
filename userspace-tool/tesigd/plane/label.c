// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>

#include "label.h"
#include "tesigd/base/table.h"

/* Of numbers that the module says are taken. The next search goes on from there. */
#define MAX_REFUSALS 1024

struct inherited {
	uint32_t number;
};

static struct table bound = TABLE(struct label, number);
static struct table inherited = TABLE(struct inherited, number);

/* In turn, so that a number rests for long before packets of another path carry it. */
static uint32_t next_number(void)
{
	static uint32_t last;

	if (!last)
		last = config.first_label + random() % (config.last_label - config.first_label + 1);
	last = last < config.first_label || last >= config.last_label ? config.first_label :
									last + 1;
	return last;
}

static bool allocate(struct label *label, const struct next_hop *hop)
{
	int refusals = 0;

	for (uint32_t i = config.first_label; i <= config.last_label; i++) {
		uint32_t number = next_number();
		int error;

		if (table_find(&bound, &number) || table_find(&inherited, &number))
			continue;
		error = plane_add_label(number, hop);
		if (error == EEXIST && ++refusals < MAX_REFUSALS)
			continue;
		if (error)
			return false;
		label->number = number;
		table_add(&bound, label);
		return true;
	}
	return false;
}

bool label_bind(struct label *label, const struct next_hop *hop)
{
	if (label->number && !plane_replace_label(label->number, hop))
		return true;
	label_release(label);
	return allocate(label, hop);
}

void label_release(struct label *label)
{
	if (!label->number)
		return;
	plane_delete_label(label->number);
	table_remove(&bound, label);
	label->number = 0;
}

void label_disturb(uint32_t number)
{
	struct label *label = table_find(&bound, &number);

	if (label)
		label->disturbed(label->context);
}

void labels_disturb(void)
{
	struct label *label;

	table_for_each(label, &bound)
		label->disturbed(label->context);
}

static void inherit(uint32_t number)
{
	struct inherited *entry = zeroed(1, sizeof(*entry));

	entry->number = number;
	table_add(&inherited, entry);
}

int labels_inherit(void)
{
	plane_list_labels(inherit);
	return inherited.items.count;
}

void labels_sweep(void)
{
	const struct inherited *entry;

	table_for_each(entry, &inherited)
		plane_delete_label(entry->number);
	table_clear(&inherited);
}
