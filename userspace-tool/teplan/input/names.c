// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "lib/list.h"
#include "lib/report.h"
#include "names.h"

static int compare(const void *a, const void *b)
{
	return strcmp(((const struct named *)a)->name, ((const struct named *)b)->name);
}

static int compare_any_case(const void *a, const void *b)
{
	return strcasecmp(((const struct named *)a)->name, ((const struct named *)b)->name);
}

static struct named *find(const struct names *names, const char *name)
{
	struct named key = { .name = name };
	struct named **found =
		tfind(&key, &names->root, names->any_case ? compare_any_case : compare);

	return found ? *found : NULL;
}

const struct named *names_find(const struct names *names, const char *name)
{
	return find(names, name);
}

const struct named *names_add(struct names *names, const char *name, int number)
{
	struct named *entry = find(names, name);
	size_t size = strlen(name) + 1;

	if (entry) {
		if (entry->second < 0)
			entry->second = number;
		return entry;
	}
	entry = zeroed(1, sizeof(*entry) + size);
	*entry = (struct named){ memcpy(entry + 1, name, size), number, -1 };
	must_have(tsearch(entry, &names->root, names->any_case ? compare_any_case : compare));
	return entry;
}

void names_free(struct names *names)
{
	tdestroy(names->root, free);
	names->root = NULL;
}
