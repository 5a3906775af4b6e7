// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "encoding.h"
#include "lib/report.h"
#include "lib/text.h"
#include "reader.h"

static void index_node(struct reader *reader, int node)
{
	names_add(&reader->exact, reader->network->nodes.at[node].name, node);
	names_add(&reader->any_case, reader->network->nodes.at[node].name, node);
}

int reader_open(struct reader *reader, const char *path, struct network *network)
{
	*reader = (struct reader){ .network = network, .any_case.any_case = true };
	for (int node = 0; node < network->nodes.count; node++)
		index_node(reader, node);
	return source_open(&reader->source, path);
}

void reader_close(struct reader *reader)
{
	names_free(&reader->exact);
	names_free(&reader->any_case);
	source_close(&reader->source);
}

int reader_check_room(int count, int max, const char *what)
{
	return count < max ? STATUS_DONE : bad_usage("more %s than the limit of %d", what, max);
}

int reader_add_node(struct reader *reader, const char *name)
{
	struct network *network = reader->network;
	int status = reader_check_room(network->nodes.count, NETWORK_MAX_NODES, "nodes");
	char *own = tidy_spaces(must_have(strdup(name)));

	if (!status && !*own)
		status = bad_usage("a node has no name");
	if (!status && strlen(own) > NETWORK_MAX_NAME)
		status = bad_usage("the name \"%.40s...\" is longer than the limit of %d bytes",
				   own, NETWORK_MAX_NAME);
	if (status) {
		free(own);
		return status;
	}
	list_add(&network->nodes)->name = own;
	index_node(reader, network->nodes.count - 1);
	return STATUS_DONE;
}

int reader_add_link(struct reader *reader, struct link link)
{
	int status = reader_check_room(reader->network->links.count, NETWORK_MAX_LINKS, "links");

	if (status)
		return status;
	if (link.metric < NETWORK_MIN_METRIC || link.metric > NETWORK_MAX_METRIC)
		return bad_usage("metric %g is out of range (%f to %.0f)", link.metric,
				 NETWORK_MIN_METRIC, NETWORK_MAX_METRIC);
	if (link.rate > 0 && link.rate < 1)
		return bad_usage("rate %g is less than 1 bit/s; give it a unit such as Gbit/s",
				 link.rate);
	link.line = reader->source.line;
	*list_add(&reader->network->links) = link;
	return STATUS_DONE;
}

int reader_add_demand(struct reader *reader, struct demand demand)
{
	int status =
		reader_check_room(reader->network->demands.count, NETWORK_MAX_DEMANDS, "demands");

	demand.line = reader->source.line;
	if (!status)
		*list_add(&reader->network->demands) = demand;
	return status;
}

/* Degrees often have three decimals, and never have thousands. */
static int read_coordinate(const char *text, double *value)
{
	int status =
		number_read("coordinate", text, strchr(text, ',') ? MARK_COMMA : MARK_POINT, value);

	if (!status && fabs(*value) > READER_MAX_COORDINATE)
		return bad_usage("coordinate %g is out of range (%g to %g)", *value,
				 -READER_MAX_COORDINATE, READER_MAX_COORDINATE);
	return status;
}

int reader_place_node(struct reader *reader, int node, const char *x, const char *y)
{
	struct node *own = &reader->network->nodes.at[node];

	own->placed = true;
	return read_coordinate(x, &own->x) ?: read_coordinate(y, &own->y);
}

static const struct named *by_name(const struct reader *reader, const char *name)
{
	return names_find(&reader->exact, name) ?: names_find(&reader->any_case, name);
}

/* "London#12" or "#12". Returns -1 for anything else. */
static int by_index(const struct network *network, const char *name)
{
	const char *mark = strrchr(name, '#'), *own;
	size_t length;
	long index;

	if (!mark || !mark[1] || mark[1 + strspn(mark + 1, "0123456789")])
		return -1;
	index = strtol(mark + 1, NULL, 10);
	if (index >= network->nodes.count)
		return -1;
	own = network->nodes.at[index].name;
	length = mark - name;
	return !length || (!strncasecmp(name, own, length) && !own[length]) ? (int)index : -1;
}

bool reader_knows_node(const struct reader *reader, const char *name)
{
	return by_name(reader, name) || by_index(reader->network, name) >= 0;
}

static int refuse_unknown(const struct network *network, const char *name)
{
	const char **names = zeroed(network->nodes.count, sizeof(*names)), *nearest;

	for (int node = 0; node < network->nodes.count; node++)
		names[node] = network->nodes.at[node].name;
	nearest = text_nearest(name, names, network->nodes.count);
	free(names);
	if (nearest)
		return bad_usage("unknown node \"%.100s\"; did you mean \"%s\"?", name, nearest);
	if (*name && !name[strspn(name, "0123456789")])
		return bad_usage(
			"unknown node \"%.20s\"; write its name, or #%.20s for the node with that index, from 0",
			name, name);
	return bad_usage("unknown node \"%.100s\"; \"teplan show %s\" has the names", name,
			 network->topology_file);
}

int reader_find_node(const struct reader *reader, const char *name, int *node)
{
	const struct named *named = by_name(reader, name);

	if (named && named->second >= 0)
		return bad_usage(
			"more than one node is called \"%.100s\"; add its index, as in \"%.100s#%d\" or \"%.100s#%d\"",
			name, name, named->first, name, named->second);
	*node = named ? named->first : by_index(reader->network, name);
	return *node < 0 ? refuse_unknown(reader->network, name) : STATUS_DONE;
}

int refuse_swapped(const char *holds)
{
	return bad_usage("this file holds %s; give the topology first, and then the demands",
			 holds);
}
