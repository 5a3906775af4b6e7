// SPDX-License-Identifier: GPL-2.0
/* SNDlib's native text: sections in parentheses, with a line for each node, link or demand. */
#include <string.h>

#include "lib/report.h"
#include "reader.h"
#include "speed.h"

#define MARKS "()="
#define SIGNATURE "?SNDlib"

struct sndlib {
	struct reader *reader;
	bool for_demands; /* the nodes and links are another file's */
	struct unit unit;
};

typedef int entry_reader(struct sndlib *sndlib, char **words, int count);

/* In @shape, "w" is a word and a parenthesis is itself. */
static bool starts_like(char **words, int count, const char *shape)
{
	for (int i = 0; shape[i]; i++)
		if (i == count || (strchr("()", *words[i]) ? *words[i] : 'w') != shape[i])
			return false;
	return true;
}

static int read_meta(struct sndlib *sndlib, char **words, int count)
{
	const struct network *network = sndlib->reader->network;
	const char *end;

	if (count < 3 || strcasecmp(words[0], "unit") != 0)
		return STATUS_DONE;
	if (network->demands.count || (network->links.count && !sndlib->for_demands))
		return bad_usage("the unit comes too late; move META to the top");
	end = unit_scan(words[2], &sndlib->unit);
	if (!end || *end)
		return bad_usage("unit \"%.80s\" is not known; write it like MBITPERSEC", words[2]);
	return STATUS_DONE;
}

static int read_node(struct sndlib *sndlib, char **words, int count)
{
	struct reader *reader = sndlib->reader;
	bool placed = starts_like(words, count, "w(ww)");

	if (!placed && count > 1 && !starts_like(words, count, "w()"))
		return bad_usage("expected a node, as in \"Oslo ( 10.75 59.91 )\"");
	if (names_find(&reader->exact, words[0]))
		return bad_usage("there is already a node \"%s\"; give each its own name",
				 words[0]);
	if (reader_add_node(reader, words[0]))
		return STATUS_USAGE;
	return placed ? reader_place_node(reader, reader->network->nodes.count - 1, words[2],
					  words[3]) :
			STATUS_DONE;
}

static int read_capacity(const struct sndlib *sndlib, const char *word, double *rate)
{
	*rate = 0;
	if (!strcasecmp(word, "UNLIMITED"))
		return STATUS_DONE;
	return speed_read("capacity", word, MARK_LIKELY_POINT, sndlib->unit, rate);
}

/* @words are pairs of a capacity and its cost. */
static int read_largest_module(const struct sndlib *sndlib, char **words, int count,
			       double *largest)
{
	for (int i = 0; i < count; i += 2) {
		double rate;

		if (read_capacity(sndlib, words[i], &rate))
			return STATUS_USAGE;
		if (rate > *largest)
			*largest = rate;
	}
	return STATUS_DONE;
}

static int read_link(struct sndlib *sndlib, char **words, int count)
{
	enum { FROM = 2, TO, INSTALLED = 5, ROUTING_COST = 7, MODULES = 10 };
	struct reader *reader = sndlib->reader;
	struct link link = { 0 };
	int end = MODULES;

	while (end < count && *words[end] != ')')
		end++;
	if (!starts_like(words, count, "w(ww)wwww(") || end >= count || end % 2)
		return bad_usage(
			"expected a link, as in \"L1 ( Oslo Bergen ) 155 0 1 0 ( 622 30 )\"");
	if (reader_find_node(reader, words[FROM], &link.from) ||
	    reader_find_node(reader, words[TO], &link.to) ||
	    read_capacity(sndlib, words[INSTALLED], &link.rate) ||
	    number_read("routing cost", words[ROUTING_COST], MARK_LIKELY_POINT, &link.metric))
		return STATUS_USAGE;
	if (!link.rate && read_largest_module(sndlib, words + MODULES, end - MODULES, &link.rate))
		return STATUS_USAGE;
	link.metric = link.metric ?: 1;
	return reader_add_link(reader, link);
}

/* A demand's value counts its routing units. */
static int read_demand(struct sndlib *sndlib, char **words, int count)
{
	enum { FROM = 2, TO, ROUTING_UNIT = 5, VALUE };
	struct reader *reader = sndlib->reader;
	struct demand demand = { 0 };
	double unit;

	if (!starts_like(words, count, "w(ww)ww"))
		return bad_usage("expected a demand, as in \"D1 ( Oslo Bergen ) 1 40 UNLIMITED\"");
	if (reader_find_node(reader, words[FROM], &demand.from) ||
	    reader_find_node(reader, words[TO], &demand.to) ||
	    speed_read("routing unit", words[ROUTING_UNIT], MARK_LIKELY_POINT, sndlib->unit, &unit))
		return STATUS_USAGE;
	if (!unit)
		return bad_usage("the routing unit is 0; make it 1");
	return speed_read("demand", words[VALUE], MARK_LIKELY_POINT, UNIT(unit), &demand.bandwidth) ?:
		       reader_add_demand(reader, demand);
}

static entry_reader *reader_for(const struct sndlib *sndlib, const char *section)
{
	if (!strcasecmp(section, "META"))
		return read_meta;
	if (!strcasecmp(section, "DEMANDS"))
		return read_demand;
	if (sndlib->for_demands)
		return NULL;
	if (!strcasecmp(section, "NODES"))
		return read_node;
	return strcasecmp(section, "LINKS") ? NULL : read_link;
}

static int nesting(const struct source *source)
{
	int depth = 0;

	list_for_each(word, &source->words)
		depth += (**word == '(') - (**word == ')');
	return depth;
}

/* A section with no reader, such as the admissible paths, may nest over several lines. */
static int read_section(struct sndlib *sndlib, entry_reader *read)
{
	struct source *source = &sndlib->reader->source;
	unsigned long start = source->line;
	int depth = nesting(source);

	while (depth > 0 && source_next_words(source, MARKS)) {
		if (!read)
			depth += nesting(source);
		else if (source->words.count == 1 && *source->words.at[0] == ')')
			depth = 0;
		else if (read(sndlib, source->words.at, source->words.count))
			return STATUS_USAGE;
	}
	if (depth <= 0)
		return STATUS_DONE;
	source_locate(source, start);
	return bad_usage("this \"(\" is never closed; is the file cut short?");
}

static int read_sections(struct sndlib *sndlib)
{
	struct source *source = &sndlib->reader->source;

	while (source_next_words(source, MARKS)) {
		char **words = source->words.at;
		int count = source->words.count;

		if (*words[0] == '?') {
			if (count > 4 && !strcmp(words[3], "type:") &&
			    strcmp(words[4], "network;") != 0)
				return bad_usage(
					"this SNDlib file is not of type network; give the network's");
			continue;
		}
		if (count > 3 || !starts_like(words, count, count == 3 ? "w()" : "w("))
			return bad_usage(
				"expected a section, such as \"NODES (\" on a line of its own");
		if (read_section(sndlib, reader_for(sndlib, words[0])))
			return STATUS_USAGE;
	}
	source_locate(source, 0);
	return STATUS_DONE;
}

static int read_network(struct reader *reader)
{
	struct sndlib sndlib = { .reader = reader, .unit = UNIT(1e6) };

	if (read_sections(&sndlib))
		return STATUS_USAGE;
	if (reader->network->demands.count && !reader->network->links.count)
		return refuse_swapped("demands and no links");
	return STATUS_DONE;
}

static int read_demands(struct reader *reader)
{
	struct sndlib sndlib = { .reader = reader, .for_demands = true, .unit = UNIT(1e6) };

	if (read_sections(&sndlib))
		return STATUS_USAGE;
	return reader->network->demands.count ? STATUS_DONE : refuse_swapped("no demands");
}

static bool is_sndlib(const char *text)
{
	const char *start = skip_comments(text), *after = start + strcspn(start, " \t(\n");

	if (!strncasecmp(start, SIGNATURE, strlen(SIGNATURE)))
		return true;
	after += strspn(after, " \t");
	return (!strncmp(start, "NODES", 5) || !strncmp(start, "META", 4) ||
		!strncmp(start, "DEMANDS", 7)) &&
	       *after == '(' && after[1 + strspn(after + 1, " \t")] == '\n';
}

const struct format sndlib_format = { is_sndlib, read_network, read_demands };
