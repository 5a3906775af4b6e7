// SPDX-License-Identifier: GPL-2.0
#include <igraph.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/names.h"
#include "lib/rate.h"
#include "lib/report.h"
#include "lib/text.h"
#include "network_json.h"
#include "show.h"

#define MAX_COLUMN 40

/* Returns how many characters it takes. With no @file it only counts them. */
static int put_text(const char *text, FILE *file)
{
	int width = 0;

	while (*text) {
		size_t length = text_printable(text);

		if (file && length)
			fwrite(text, 1, length, file);
		else if (file)
			fprintf(file, "\\x%02x", (unsigned char)*text);
		width += length ? 1 : 4;
		text += length ?: 1;
	}
	return width;
}

/* A name that nodes share has the index too, as a demand must write it. */
static int put_node(const struct network *network, const struct names *names, int node, FILE *file)
{
	const char *name = network->nodes.at[node].name;
	char index[16] = "";
	int width = put_text(name, file);

	if (names_find(names, name)->second >= 0)
		snprintf(index, sizeof(index), "#%d", node);
	return width + put_text(index, file);
}

static int count_parts(const struct network *network)
{
	igraph_vector_int_t ends;
	igraph_integer_t parts = 0;
	igraph_t graph;

	if (igraph_vector_int_init(&ends, 0))
		must_have(NULL);
	list_for_each(link, &network->links)
		if (igraph_vector_int_push_back(&ends, link->from) ||
		    igraph_vector_int_push_back(&ends, link->to))
			must_have(NULL);
	if (igraph_create(&graph, &ends, network->nodes.count, IGRAPH_UNDIRECTED) ||
	    igraph_connected_components(&graph, NULL, NULL, &parts, IGRAPH_WEAK))
		must_have(NULL);
	igraph_destroy(&graph);
	igraph_vector_int_destroy(&ends);
	return (int)parts;
}

/* Those that go only where an earlier link already does. */
static int count_parallel(const struct network *network)
{
	size_t nodes = network->nodes.count;
	bool *joined = zeroed(nodes * nodes, sizeof(*joined));
	int count = 0;

	list_for_each(link, &network->links) {
		bool *forth = &joined[link->from * nodes + link->to];
		bool *back = link->one_way ? forth : &joined[link->to * nodes + link->from];

		count += link->from != link->to && *forth && *back;
		*forth = true;
		*back = true;
	}
	free(joined);
	return count;
}

static void show_summary(const struct network *network)
{
	int loops = 0, unrated = 0, one_way = 0;
	char text[RATE_TEXT_SIZE];
	double total = 0;

	list_for_each(link, &network->links) {
		loops += link->from == link->to;
		unrated += !link->rate;
		one_way += link->one_way;
	}
	list_for_each(demand, &network->demands)
		total += demand->bandwidth;

	put_text(network->name, stdout);
	printf("\n  routers         %d\n", network->nodes.count);
	printf("  links           %d", network->links.count);
	if (one_way)
		printf(", %d of them one-way", one_way);
	printf("\n  parts           %d\n", count_parts(network));
	printf("  parallel links  %d\n", count_parallel(network));
	printf("  self-loops      %d\n", loops);
	printf("  with no rate    %d\n", unrated);
	if (network->demand_file)
		printf("  demands         %d, %s in all\n", network->demands.count,
		       rate_text(total, text));
}

static void pad(int used, int width)
{
	printf("%*s", used < width ? width - used : 0, "");
}

static void show_links(const struct network *network)
{
	struct names names = { 0 };
	char text[RATE_TEXT_SIZE];
	int width = (int)strlen("from");

	for (int node = 0; node < network->nodes.count; node++)
		names_add(&names, network->nodes.at[node].name, node);
	for (int node = 0; node < network->nodes.count; node++) {
		int own = put_node(network, &names, node, NULL);

		if (own > width && own <= MAX_COLUMN)
			width = own;
	}
	printf("\n%5s %6s  %-*s     %-*s %13s %8s\n", "link", "line", width, "from", width, "to",
	       "rate", "metric");
	list_for_each(link, &network->links) {
		printf("%5td %6lu  ", link - network->links.at, link->line);
		pad(put_node(network, &names, link->from, stdout), width);
		fputs(link->one_way ? "  -> " : " <-> ", stdout);
		pad(put_node(network, &names, link->to, stdout), width);
		printf(" %13s %8.10g\n", link->rate ? rate_text(link->rate, text) : "none",
		       link->metric);
	}
	names_free(&names);
}

void show_network(const struct network *network, bool json)
{
	struct json_object *object;

	if (!json) {
		show_summary(network);
		if (network->links.count)
			show_links(network);
		return;
	}
	object = network_json(network);
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}
