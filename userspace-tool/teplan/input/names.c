// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unicase.h>
#include <uninorm.h>

#include "lib/report.h"
#include "names.h"

static int compare(const void *a, const void *b)
{
	return strcmp(((const struct named *)a)->key, ((const struct named *)b)->key);
}

/* An accent is the same whether it is part of its letter or follows it, as on macOS. */
static struct named *entry_for(const struct names *names, const char *name)
{
	const uint8_t *text = (const uint8_t *)name;
	size_t size = strlen(name) + 1, length;
	uint8_t *key = must_have(
		names->any_case ? u8_casefold(text, size, NULL, UNINORM_NFKC, NULL, &length) :
				  u8_normalize(UNINORM_NFC, text, size, NULL, &length));
	struct named *entry = must_have(malloc(sizeof(*entry) + length));

	*entry = (struct named){ memcpy(entry + 1, key, length), -1, -1 };
	free(key);
	return entry;
}

const struct named *names_find(const struct names *names, const char *name)
{
	struct named *sought = entry_for(names, name);
	struct named **found = tfind(sought, &names->root, compare);

	free(sought);
	return found ? *found : NULL;
}

const struct named *names_add(struct names *names, const char *name, int number)
{
	struct named *fresh = entry_for(names, name);
	struct named *entry = *(struct named **)must_have(tsearch(fresh, &names->root, compare));

	fresh->first = number;
	if (entry == fresh)
		return entry;
	free(fresh);
	if (entry->second < 0)
		entry->second = number;
	return entry;
}

void names_free(struct names *names)
{
	tdestroy(names->root, free);
	names->root = NULL;
}
