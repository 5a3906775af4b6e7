// SPDX-License-Identifier: GPL-2.0
#include "owner.h"
#include "lib/print.h"

static names owners = {
	[TEPLANE_OWNER_STATIC] = "static",
	[TEPLANE_OWNER_KERNEL] = "kernel",
	[TEPLANE_OWNER_TESIGD] = "tesigd",
	NULL,
};

int owner_take(struct words *words, uint32_t *owner)
{
	return words_choice_or_number(words, "owner", owners, TEPLANE_MAX_OWNER, owner);
}

int owner_filter_parse(struct words *words, struct request *request)
{
	struct teplane_filter *filter = &request->listing.filter;

	return owner_parse(words, &filter->owner, &filter->has_owner);
}

const char *owner_word(uint32_t owner)
{
	static char number[sizeof("4294967295")];

	if (owner <= TEPLANE_OWNER_TESIGD)
		return owners[owner];
	snprintf(number, sizeof(number), "%u", owner);
	return number;
}

void owner_print(uint32_t owner)
{
	print_string(print_unless(owner == TEPLANE_OWNER_STATIC), "proto", owner_word(owner));
}
