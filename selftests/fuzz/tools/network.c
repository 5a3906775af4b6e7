// SPDX-License-Identifier: GPL-2.0
/* teplan's readers. A form feed parts the topology from any demands. */
#include <math.h>
#include <string.h>

#include "../fuzzer.h"
#include "host.h"
#include "lib/text.h"
#include "teplan/input/input.h"
#include "teplan/show.h"

static void check_printable(const char *text)
{
	for (; *text; text += text_character(text))
		CHECK(*text == '\n' || text_printable(text));
}

static int read_file(int (*read)(const char *, struct network *), const void *text, size_t size,
		     struct network *network)
{
	struct host_output output;
	int status;

	host_begin(text, size, &output);
	status = read("file", network);
	if (!status)
		show_network(network, false);
	host_end();

	CHECK(status ? strstr(output.err, ": file:") != NULL :
		       !output.err_size || strstr(output.err, "warning: "));
	check_printable(output.out);
	check_printable(output.err);
	host_output_free(&output);
	return status;
}

static void check_network(const struct network *network, size_t size)
{
	unsigned int nodes = network->nodes.count;

	CHECK(nodes);
	list_for_each(node, &network->nodes) {
		CHECK(*node->name && strlen(node->name) <= NETWORK_MAX_NAME);
		for (const char *at = node->name; *at; at += text_character(at))
			CHECK(text_character(at));
		CHECK(isfinite(node->x) && isfinite(node->y));
	}
	list_for_each(link, &network->links) {
		CHECK((unsigned int)link->from < nodes && (unsigned int)link->to < nodes);
		CHECK(!link->rate || (link->rate >= 1 && link->rate <= NETWORK_MAX_RATE));
		CHECK(link->metric >= NETWORK_MIN_METRIC && link->metric <= NETWORK_MAX_METRIC);
		CHECK(link->line && link->line <= size);
		CHECK(link == network->links.at || link->line >= link[-1].line);
	}
	list_for_each(demand, &network->demands) {
		CHECK((unsigned int)demand->from < nodes && (unsigned int)demand->to < nodes);
		CHECK(demand->bandwidth >= 0 && demand->bandwidth <= NETWORK_MAX_RATE);
		CHECK(demand->line && demand->line <= size);
	}
}

int fuzz_input(const unsigned char *data, size_t size)
{
	const unsigned char *mark = memchr(data, '\f', size);
	size_t first = mark ? (size_t)(mark - data) : size;
	struct network network = { 0 };
	int status = read_file(input_topology, data, first, &network);

	if (!status && mark)
		status = read_file(input_demands, mark + 1, size - first - 1, &network);
	if (!status)
		check_network(&network, size);
	network_free(&network);
	return 0;
}
