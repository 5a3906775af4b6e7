// SPDX-License-Identifier: GPL-2.0
/* REPETITA's files. A section is its name and count, a line of headings, and then that many lines.
 */
#include <ctype.h>
#include <string.h>

#include "lib/report.h"
#include "reader.h"
#include "speed.h"

#define KBIT UNIT(1e3)

struct section {
	const char *name, *headings;
	int words, max;
	int (*read)(struct reader *reader, char **words);
};

static int read_ends(const struct reader *reader, char **words, int *from, int *to)
{
	int last = reader->network->nodes.count - 1;

	return number_read_whole("node", words[1], last, from) ?:
		       number_read_whole("node", words[2], last, to);
}

static int read_node(struct reader *reader, char **words)
{
	int index = reader->network->nodes.count;
	struct node *node;

	if (reader_add_node(reader, words[0]) ||
	    reader_place_node(reader, index, words[1], words[2]))
		return STATUS_USAGE;
	/* The nodes that the Zoo does not place are at 0, 0. */
	node = &reader->network->nodes.at[index];
	node->placed = node->x || node->y;
	return STATUS_DONE;
}

static int read_edge(struct reader *reader, char **words)
{
	struct link link = { .one_way = true };

	if (read_ends(reader, words, &link.from, &link.to) ||
	    number_read("weight", words[3], MARK_LIKELY_POINT, &link.metric) ||
	    speed_read("rate", words[4], MARK_LIKELY_POINT, KBIT, &link.rate))
		return STATUS_USAGE;
	return reader_add_link(reader, link);
}

static int read_demand(struct reader *reader, char **words)
{
	struct demand demand = { 0 };

	if (read_ends(reader, words, &demand.from, &demand.to) ||
	    speed_read("demand", words[3], MARK_LIKELY_POINT, KBIT, &demand.bandwidth))
		return STATUS_USAGE;
	return reader_add_demand(reader, demand);
}

static const struct section nodes = { "NODES", "label x y", 3, NETWORK_MAX_NODES, read_node };
static const struct section edges = { "EDGES", "label src dest weight bw delay", 6,
				      NETWORK_MAX_LINKS, read_edge };
static const struct section demands = { "DEMANDS", "label src dest bw", 4, NETWORK_MAX_DEMANDS,
					read_demand };

static bool is_section_start(const struct source *source)
{
	const char *word = source->words.count == 2 ? source->words.at[0] : "";

	return !strcasecmp(word, edges.name) || !strcasecmp(word, demands.name);
}

static bool is_headings(const struct source *source)
{
	return source->words.count > 1 && !strcasecmp(source->words.at[0], "label") &&
	       isalpha((unsigned char)*source->words.at[1]);
}

/* Starts on the section's first line, and ends on the next section's. */
static int read_section(struct reader *reader, const struct section *section)
{
	struct source *source = &reader->source;
	unsigned long start = source->line;
	int promised, count = 0;

	if (source->words.count != 2 || strcasecmp(source->words.at[0], section->name) != 0)
		return bad_usage("expected \"%s\" and their number", section->name);
	if (number_read_whole(section->name, source->words.at[1], section->max, &promised))
		return STATUS_USAGE;
	while (source_next_words(source, "") && !is_section_start(source)) {
		if (!count && is_headings(source))
			continue;
		if (source->words.count != section->words)
			return bad_usage("expected the %d words \"%s\", and found %d",
					 section->words, section->headings, source->words.count);
		if (section->read(reader, source->words.at))
			return STATUS_USAGE;
		count++;
	}
	if (count == promised)
		return STATUS_DONE;
	source_locate(source, start);
	return bad_usage(
		"%s says %d, but %d follow; correct the number, unless the file is cut short",
		section->name, promised, count);
}

static int read_last_demands(struct reader *reader)
{
	if (read_section(reader, &demands))
		return STATUS_USAGE;
	return reader->source.words.count ? bad_usage("nothing may follow the demands") :
					    STATUS_DONE;
}

static int read_graph(struct reader *reader)
{
	source_next_words(&reader->source, "");
	if (read_section(reader, &nodes))
		return STATUS_USAGE;
	if (!reader->network->nodes.count)
		return STATUS_DONE;
	if (read_section(reader, &edges))
		return STATUS_USAGE;
	return reader->source.words.count ? read_last_demands(reader) : STATUS_DONE;
}

static int read_demands(struct reader *reader)
{
	source_next_words(&reader->source, "");
	return read_last_demands(reader);
}

/* A sheet's title may be "Demands 2025", so capitals or the headings must bear it out. */
static bool starts_section(const char *text, const struct section *section)
{
	const char *name = skip_comments(text), *count, *rest;

	if (strncasecmp(name, section->name, strlen(section->name)) != 0)
		return false;
	count = name + strlen(section->name);
	count += strspn(count, " \t");
	rest = skip_comments(count + strspn(count, "0123456789"));
	if (!isdigit((unsigned char)*count))
		return false;
	if (!strncasecmp(rest, "label", 5) && isblank((unsigned char)rest[5]))
		return true;
	return !strncmp(name, section->name, strlen(section->name)) &&
	       strcspn(rest, ",;\t") >= strcspn(rest, "\n");
}

static bool is_graph(const char *text)
{
	return starts_section(text, &nodes);
}

static bool is_demands(const char *text)
{
	return starts_section(text, &demands);
}

const struct format repetita_graph_format = { .recognise = is_graph, .read_topology = read_graph };
const struct format repetita_demands_format = { .recognise = is_demands,
						.read_demands = read_demands };
