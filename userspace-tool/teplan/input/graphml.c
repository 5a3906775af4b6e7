// SPDX-License-Identifier: GPL-2.0
/* The filter for GraphML. */
#include <stdlib.h>
#include <string.h>

#include "graph.h"
#include "lib/report.h"
#include "xml.h"

#define MAX_KEYS 10000

enum scope { OF_GRAPH, OF_NODE, OF_EDGE, SCOPES };

static const char *const scope_names[SCOPES] = { "graph", "node", "edge" };

struct part {
	struct copy copy;
	unsigned int used; /* the attributes of any element */
	unsigned int seen; /* and of the current one */
	char *defaults[ATTR_NONE];
	int count;
};

struct graphml {
	struct source *source;
	struct part parts[SCOPES];
	struct names keys, ids;
	int key_count;
	bool directed;

	enum scope scope;
	enum attribute attribute; /* of the <key> or <data> that is open */
	unsigned int key_scopes;
};

static bool is(const char *name, const char *word)
{
	return !strcmp(name, word);
}

static void put(struct graphml *graphml, enum attribute attribute, const char *value)
{
	struct part *part = &graphml->parts[graphml->scope];

	value += strspn(value, " \t\n");
	if (attribute == ATTR_NONE || part->seen & 1U << attribute || !*value)
		return;
	part->seen |= 1U << attribute;
	part->used |= 1U << attribute;
	fprintf(part->copy.file, "<data key=\"%s%d\">", scope_names[graphml->scope], attribute);
	copy_value(&part->copy, value);
	fputs("</data>", part->copy.file);
}

/* networkx declares a name once for each type that its values have, and the copy joins them. */
static int start_key(struct graphml *graphml, struct xml_tag *tag)
{
	const char *name =
		xml_attribute(tag, *xml_attribute(tag, "attr.name") ? "attr.name" : "id");
	const char *owner;

	graphml->attribute = attribute_named(name, strlen(name));
	names_add(&graphml->keys, xml_attribute(tag, "id"), graphml->attribute);
	owner = xml_attribute(tag, "for");
	graphml->key_scopes = 0;
	for (enum scope scope = 0; scope < SCOPES; scope++)
		if (!*owner || is(owner, "all") || is(owner, scope_names[scope]))
			graphml->key_scopes |= 1U << scope;
	return reader_check_room(graphml->key_count++, MAX_KEYS, "keys");
}

static void set_default(struct graphml *graphml, const char *value)
{
	for (enum scope scope = 0; scope < SCOPES && graphml->attribute != ATTR_NONE; scope++) {
		struct part *part = &graphml->parts[scope];

		if (graphml->key_scopes & 1U << scope && !part->defaults[graphml->attribute]) {
			part->defaults[graphml->attribute] = must_have(strdup(value));
			part->used |= 1U << graphml->attribute;
		}
	}
}

static void start_data(struct graphml *graphml, struct xml_tag *tag)
{
	const char *id = xml_attribute(tag, "key");
	const struct named *key = names_find(&graphml->keys, id);

	graphml->attribute = key ? (enum attribute)key->first : attribute_named(id, strlen(id));
}

static int put_id(struct graphml *graphml, struct xml_tag *tag, const char *name)
{
	struct copy *copy = &graphml->parts[graphml->scope].copy;
	const char *id = xml_attribute(tag, name);

	if (!*id)
		return bad_usage("the %s has no %s", scope_names[graphml->scope], name);
	if (strlen(id) > NETWORK_MAX_NAME)
		return bad_usage("the %s is longer than the limit of %d bytes", name,
				 NETWORK_MAX_NAME);
	fprintf(copy->file, " %s=\"", name);
	copy_value(copy, id);
	fputc('"', copy->file);
	return STATUS_DONE;
}

static int start_element(struct graphml *graphml, enum scope scope, struct xml_tag *tag)
{
	struct part *part = &graphml->parts[scope];
	char line[24];

	graphml->scope = scope;
	part->seen = 0;
	fprintf(part->copy.file, "<%s", scope_names[scope]);
	if (scope == OF_NODE ? put_id(graphml, tag, "id") :
			       put_id(graphml, tag, "source") || put_id(graphml, tag, "target"))
		return STATUS_USAGE;
	fputc('>', part->copy.file);
	snprintf(line, sizeof(line), "%lu", graphml->source->line);
	put(graphml, ATTR_LINE, line);
	return scope == OF_NODE ? reader_check_room(part->count++, NETWORK_MAX_NODES, "nodes") :
				  reader_check_room(part->count++, NETWORK_MAX_LINKS, "links");
}

static int start_node(struct graphml *graphml, struct xml_tag *tag)
{
	if (start_element(graphml, OF_NODE, tag))
		return STATUS_USAGE;
	put(graphml, ATTR_ID, xml_attribute(tag, "id"));
	return graph_claim_id(&graphml->ids, xml_attribute(tag, "id"), graphml->source->line);
}

static int start_edge(struct graphml *graphml, struct xml_tag *tag)
{
	const char *directed;

	if (start_element(graphml, OF_EDGE, tag))
		return STATUS_USAGE;
	directed = xml_attribute(tag, "directed");
	if (*directed)
		put(graphml, ATTR_ONE_WAY, is(directed, "true") || is(directed, "1") ? "1" : "0");
	return STATUS_DONE;
}

static int start_graph(struct graphml *graphml, int depth, struct xml_tag *tag)
{
	if (depth > 1)
		return bad_usage("a graph within a graph is not read; ungroup its nodes");
	if (graphml->parts[OF_GRAPH].count++)
		return bad_usage("a second graph; keep one in a file");
	graphml->directed = is(xml_attribute(tag, "edgedefault"), "directed");
	return STATUS_DONE;
}

/* yEd calls every graph directed, and only the arrows tell. */
static void take_drawing(struct graphml *graphml, const char *name, struct xml_tag *tag)
{
	if (is(name, "Geometry")) {
		put(graphml, ATTR_DRAWN_X, xml_attribute(tag, "x"));
		put(graphml, ATTR_DRAWN_Y, xml_attribute(tag, "y"));
	} else if (is(name, "Arrows")) {
		bool at_source = !is(xml_attribute(tag, "source"), "none");
		bool at_target = !is(xml_attribute(tag, "target"), "none");

		put(graphml, ATTR_ONE_WAY, at_source != at_target ? "1" : "0");
	}
}

static int start(void *data, int depth, const char *name, struct xml_tag *tag)
{
	struct graphml *graphml = data;

	if (!depth && !is(name, "graphml"))
		return bad_usage("this XML is not GraphML%s",
				 is(name, "network") ? "; of SNDlib's formats, use the native one" :
						       "");
	if (depth == 1 && is(name, "key"))
		return start_key(graphml, tag);
	if (depth <= 3 && is(name, "graph"))
		return start_graph(graphml, depth, tag);
	if (depth == 2 && is(name, "node"))
		return start_node(graphml, tag);
	if (depth == 2 && is(name, "edge"))
		return start_edge(graphml, tag);
	if (depth == 2 && is(name, "hyperedge"))
		return bad_usage(
			"a hyperedge is not read; make it a node, with an edge to each end");
	if (is(name, "data"))
		start_data(graphml, tag);
	else if (graphml->scope != OF_GRAPH)
		take_drawing(graphml, name, tag);
	return STATUS_DONE;
}

static void end(void *data, int depth, const char *name, const char *text)
{
	struct graphml *graphml = data;

	if (depth == 2 && graphml->scope != OF_GRAPH) {
		fprintf(graphml->parts[graphml->scope].copy.file, "</%s>\n",
			scope_names[graphml->scope]);
		graphml->scope = OF_GRAPH;
	} else if (depth == 2 && is(name, "default")) {
		set_default(graphml, text);
	} else if (depth == (graphml->scope == OF_GRAPH ? 2 : 3) && is(name, "data")) {
		put(graphml, graphml->attribute, text);
	} else if (is(name, "NodeLabel") || is(name, "EdgeLabel")) {
		put(graphml, ATTR_DRAWN_LABEL, text);
	}
}

static void write_keys(struct copy *copy, enum scope scope, const struct part *part)
{
	for (enum attribute attribute = 0; attribute < ATTR_NONE; attribute++) {
		if (!(part->used & 1U << attribute))
			continue;
		fprintf(copy->file,
			"<key id=\"%s%d\" for=\"%s\" attr.name=\"%s\" attr.type=\"string\">",
			scope_names[scope], attribute, scope_names[scope],
			attribute_key(attribute));
		if (part->defaults[attribute] && *part->defaults[attribute]) {
			fputs("<default>", copy->file);
			copy_value(copy, part->defaults[attribute]);
			fputs("</default>", copy->file);
		}
		fputs("</key>\n", copy->file);
	}
}

/* The nodes go before the edges, as igraph numbers them by their first mention. */
static int join_and_read(struct reader *reader, struct graphml *graphml)
{
	struct copy whole;
	int status;

	copy_open(&whole);
	fputs("<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n", whole.file);
	for (enum scope scope = 0; scope < SCOPES; scope++)
		write_keys(&whole, scope, &graphml->parts[scope]);
	fputs("<graph edgedefault=\"directed\">\n", whole.file);
	for (struct part *part = graphml->parts; part < graphml->parts + SCOPES; part++) {
		fflush(part->copy.file);
		fwrite(part->copy.text, 1, part->copy.size, whole.file);
	}
	fputs("</graph></graphml>\n", whole.file);
	status = graph_read(reader, &whole, SYNTAX_GRAPHML, graphml->directed);
	copy_close(&whole);
	return status;
}

static int read_graphml(struct reader *reader)
{
	static const struct xml_walker walker = { start, end };
	struct graphml graphml = { .source = &reader->source };
	int status;

	for (enum scope scope = 0; scope < SCOPES; scope++)
		copy_open(&graphml.parts[scope].copy);
	status = xml_walk(&reader->source, &walker, &graphml) ?: join_and_read(reader, &graphml);
	for (enum scope scope = 0; scope < SCOPES; scope++) {
		copy_close(&graphml.parts[scope].copy);
		for (enum attribute attribute = 0; attribute < ATTR_NONE; attribute++)
			free(graphml.parts[scope].defaults[attribute]);
	}
	names_free(&graphml.keys);
	names_free(&graphml.ids);
	return status;
}

/* A node's name in CSV may start with "<" too. */
static bool is_xml(const char *text)
{
	text += strspn(text, " \t\n");
	if (*text != '<')
		return false;
	return text[1] == '?' || text[1] == '!' || !strncasecmp(text, "<html", 5) ||
	       memmem(text, strcspn(text, " >"), "graphml", strlen("graphml"));
}

const struct format graphml_format = { .recognise = is_xml, .read_topology = read_graphml };
