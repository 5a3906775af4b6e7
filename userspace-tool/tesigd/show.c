// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "lib/print.h"
#include "lib/report.h"
#include "lib/text.h"
#include "show.h"

void show_rate(const char *key, uint64_t rate)
{
	if (print_is_json())
		print_number(PRINT_KEYED, key, rate);
	else
		print_string(PRINT_KEYED, key, rate_name(rate));
}

void show_foreign(const char *key, const char *text)
{
	char *copy = must_have(strdup(text));

	for (char *at = copy; *at; at += text_printable(at))
		if (!text_printable(at))
			*at = '?';
	print_string(PRINT_BARE, key, copy);
	free(copy);
}

void show_reason(const char *reason)
{
	if (!*reason)
		return;
	print_detail_line();
	show_foreign("reason", reason);
}
