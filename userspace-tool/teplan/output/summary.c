// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "lib/rate.h"
#include "lib/text.h"
#include "notes.h"
#include "summary.h"

static const char *plural(int count)
{
	return count == 1 ? "" : "s";
}

static void print_heading(const struct design *design)
{
	const struct network *network = design->network;
	char total[RATE_TEXT_SIZE];

	text_put(network->name, stdout);
	printf(": %d router%s, %d link%s, %d demand%s, %s in all\n\n", network->nodes.count,
	       plural(network->nodes.count), network->links.count, plural(network->links.count),
	       network->demands.count, plural(network->demands.count),
	       rate_text(design->outcomes[0].carried, total));
}

static void print_table(const struct design *design)
{
	printf("%-12s %8s %8s %11s %8s %15s %10s\n", "method", "busiest", "mean", "overloaded",
	       "paths", "most on a link", "mean hops");
	for (int i = 0; i < design->outcome_count; i++) {
		const struct outcome *row = &design->outcomes[i];

		printf("%-12s %7.1f%% %7.1f%% %11d %8d %15d %10.2f\n", row->method,
		       100 * row->max_utilisation, 100 * row->mean_utilisation, row->overloaded,
		       row->lsps, row->most_paths, row->mean_hops);
	}
	putchar('\n');
}

void summary_print(const struct design *design)
{
	notes_t notes = notes_on(design);

	print_heading(design);
	print_table(design);
	list_for_each(text, &notes) {
		text_put(*text, stdout);
		putchar('\n');
	}
	notes_free(&notes);
}
