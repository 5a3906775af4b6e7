// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <libxml/xmlstring.h>
#include <locale.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <wctype.h>

#include "lib/list.h"
#include "lib/report.h"
#include "lib/text.h"
#include "names.h"

static int compare(const void *a, const void *b)
{
	return strcmp(((const struct named *)a)->name, ((const struct named *)b)->name);
}

static wint_t next_in_lower_case(const char **text)
{
	static locale_t unicode;
	int length = (int)text_character(*text);
	int code = length ? xmlGetUTF8Char((const xmlChar *)*text, &length) : '?';

	*text += length ?: 1;
	if (isascii(code))
		return tolower(code);
	unicode = unicode ?: newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	return unicode ? towlower_l(code, unicode) : (wint_t)code;
}

static int compare_any_case(const void *a, const void *b)
{
	const char *left = ((const struct named *)a)->name,
		   *right = ((const struct named *)b)->name;
	int order = 0;

	while (!order && *left && *right)
		order = (int)next_in_lower_case(&left) - (int)next_in_lower_case(&right);
	return order ?: !!*left - !!*right;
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
