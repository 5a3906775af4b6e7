// SPDX-License-Identifier: GPL-2.0
#include <igraph.h>
#include <stdlib.h>
#include <string.h>

#include "encoding.h"
#include "graph.h"
#include "lib/report.h"
#include "speed.h"
#include "table.h"

struct graph {
	struct reader *reader;
	igraph_t igraph;
	bool directed;
};

/* The graph itself, a node or an edge. An attribute that it lacks is empty. */
struct element {
	char values[ATTR_NONE][GRAPH_MAX_VALUE + 8];
};

/* igraph's handlers take no argument of ours. */
static char complaint[256];

static void keep_complaint(const char *reason, const char *file, int line, igraph_error_t error)
{
	(void)file;
	(void)line;
	if (!*complaint)
		snprintf(complaint, sizeof(complaint), "%s",
			 *reason ? reason : igraph_strerror(error));
	IGRAPH_FINALLY_FREE();
}

static void fetch(const struct graph *graph, igraph_attribute_elemtype_t type, int index,
		  struct element *element)
{
	for (enum attribute attribute = 0; attribute < ATTR_NONE; attribute++) {
		const char *key = attribute_key(attribute), *value;

		if (!igraph_cattribute_has_attr(&graph->igraph, type, key))
			value = "";
		else if (type == IGRAPH_ATTRIBUTE_GRAPH)
			value = GAS(&graph->igraph, key);
		else if (type == IGRAPH_ATTRIBUTE_VERTEX)
			value = VAS(&graph->igraph, key, index);
		else
			value = EAS(&graph->igraph, key, index);
		snprintf(element->values[attribute], sizeof(element->values[0]), "%s", value);
		tidy_spaces(element->values[attribute]);
	}
	source_locate(&graph->reader->source, strtoul(element->values[ATTR_LINE], NULL, 10));
}

static const char *name_of(const struct element *element)
{
	enum attribute attribute = ATTR_LABEL;

	while (attribute < ATTR_ID && !*element->values[attribute])
		attribute++;
	return element->values[attribute];
}

/* The best of some synonyms that has a value, or NULL. */
static const char *first_of(const struct element *element, enum attribute best,
			    enum attribute worst)
{
	for (enum attribute attribute = best; attribute <= worst; attribute++)
		if (!cell_is_blank(element->values[attribute]))
			return element->values[attribute];
	return NULL;
}

/* One map cannot have both degrees and pixels. Returns the attribute for x, which y's follows. */
static enum attribute choose_axes(const struct graph *graph)
{
	for (enum attribute x = ATTR_LONGITUDE; x <= ATTR_X; x += 2)
		if (igraph_cattribute_has_attr(&graph->igraph, IGRAPH_ATTRIBUTE_VERTEX,
					       attribute_key(x)))
			return x;
	return ATTR_DRAWN_X;
}

static int read_node(const struct graph *graph, const struct element *element)
{
	enum attribute axes = choose_axes(graph);
	const char *x = element->values[axes], *y = element->values[axes + 1];
	struct network *network = graph->reader->network;
	int node = network->nodes.count;

	if (reader_add_node(graph->reader, name_of(element)))
		return STATUS_USAGE;
	if (cell_is_blank(x) || cell_is_blank(y))
		return STATUS_DONE;
	if (reader_place_node(graph->reader, node, x, y))
		return STATUS_USAGE;
	/* A drawing's y grows downwards. */
	if (axes == ATTR_DRAWN_X)
		network->nodes.at[node].y = 0 - network->nodes.at[node].y;
	return STATUS_DONE;
}

static int read_rate(const struct element *element, double *rate)
{
	static const enum attribute labels[] = { ATTR_ZOO_LABEL, ATTR_ZOO_TYPE, ATTR_LABEL,
						 ATTR_DRAWN_LABEL };
	const char *given = first_of(element, ATTR_SPEED_RAW, ATTR_SPEED);
	char joined[2 * sizeof(element->values[0])];

	if (given)
		return speed_read("rate", given, MARK_LIKELY_POINT, UNIT(1), rate);
	/* The Zoo cut these from a label, so they are no stricter than one. */
	snprintf(joined, sizeof(joined), "%s %s", element->values[ATTR_ZOO_SPEED],
		 element->values[ATTR_ZOO_UNITS]);
	*rate = speed_in_label(joined);
	for (size_t i = 0; i < sizeof(labels) / sizeof(*labels) && !*rate; i++)
		*rate = speed_in_label(element->values[labels[i]]);
	return STATUS_DONE;
}

static int read_edge(const struct graph *graph, int edge, const struct element *element)
{
	const char *metric = first_of(element, ATTR_METRIC, ATTR_WEIGHT);
	const char *one_way = element->values[ATTR_ONE_WAY];
	int nodes = graph->reader->network->nodes.count;
	struct link link = {
		.from = (int)IGRAPH_FROM(&graph->igraph, edge),
		.to = (int)IGRAPH_TO(&graph->igraph, edge),
		.one_way = *one_way ? *one_way == '1' : graph->directed,
		.metric = 1,
	};

	if (link.from >= nodes || link.to >= nodes)
		return bad_usage(
			"unknown node \"%.100s\"; no <node> has that id",
			VAS(&graph->igraph, "id", link.from >= nodes ? link.from : link.to));
	if (read_rate(element, &link.rate) ||
	    (metric && number_read("metric", metric, MARK_LIKELY_POINT, &link.metric)))
		return STATUS_USAGE;
	return reader_add_link(graph->reader, link);
}

static int read_elements(const struct graph *graph)
{
	struct element element;

	fetch(graph, IGRAPH_ATTRIBUTE_GRAPH, 0, &element);
	if (*name_of(&element) && strlen(name_of(&element)) <= NETWORK_MAX_NAME)
		graph->reader->network->name = must_have(strdup(name_of(&element)));
	for (int node = 0; node < igraph_vcount(&graph->igraph); node++) {
		fetch(graph, IGRAPH_ATTRIBUTE_VERTEX, node, &element);
		/* igraph makes up the nodes that only GraphML's edges name. They come last. */
		if (!*element.values[ATTR_LINE])
			break;
		if (read_node(graph, &element))
			return STATUS_USAGE;
	}
	for (int edge = 0; edge < igraph_ecount(&graph->igraph); edge++) {
		fetch(graph, IGRAPH_ATTRIBUTE_EDGE, edge, &element);
		if (read_edge(graph, edge, &element))
			return STATUS_USAGE;
	}
	return STATUS_DONE;
}

static int parse(struct graph *graph, struct copy *copy, enum syntax syntax)
{
	igraph_error_t error;
	FILE *file;
	int status;

	if (fflush(copy->file) || ferror(copy->file))
		must_have(NULL);
	file = must_have(fmemopen(copy->text, copy->size, "r"));
	*complaint = '\0';
	source_locate(&graph->reader->source, 0);
	error = syntax == SYNTAX_GML ? igraph_read_graph_gml(&graph->igraph, file) :
				       igraph_read_graph_graphml(&graph->igraph, file, 0);
	fclose(file);
	if (error)
		return bad_usage("%s", complaint);
	status = read_elements(graph);
	igraph_destroy(&graph->igraph);
	return status;
}

int graph_claim_id(struct names *ids, const char *id, unsigned long line)
{
	const struct named *owner = names_add(ids, id, (int)line);

	if (owner->second < 0)
		return STATUS_DONE;
	return bad_usage("the node on line %d has the id \"%s\" too; give each its own",
			 owner->first, id);
}

int graph_read(struct reader *reader, struct copy *copy, enum syntax syntax, bool directed)
{
	igraph_attribute_table_t *table = igraph_set_attribute_table(&igraph_cattribute_table);
	igraph_warning_handler_t *on_warning =
		igraph_set_warning_handler(igraph_warning_handler_ignore);
	igraph_error_handler_t *on_error = igraph_set_error_handler(keep_complaint);
	struct graph graph = { .reader = reader, .directed = directed };
	int status = parse(&graph, copy, syntax);

	igraph_set_error_handler(on_error);
	igraph_set_warning_handler(on_warning);
	igraph_set_attribute_table(table);
	return status;
}
