/* SPDX-License-Identifier: GPL-2.0 */
/* GML and GraphML, which igraph reads.
 *
 * igraph keeps no lines and no drawings, turns undirected edges round, and takes memory for every
 * attribute on every edge. So each format gives it a filtered copy of the file: a directed graph
 * with only these attributes, all strings.
 */
#ifndef TE_GRAPH_H
#define TE_GRAPH_H

#include <stdio.h>

#include "reader.h"

#define GRAPH_MAX_VALUE 1024 /* bytes; far more than a name or a number may have */

/* Synonyms are together, with the best first. */
enum attribute {
	ATTR_LINE,
	ATTR_ONE_WAY,
	ATTR_DRAWN_X,
	ATTR_DRAWN_Y,

	ATTR_LABEL,
	ATTR_DRAWN_LABEL,
	ATTR_NAME,
	ATTR_NETWORK,
	ATTR_ID,

	ATTR_LONGITUDE,
	ATTR_LATITUDE,
	ATTR_LON,
	ATTR_LAT,
	ATTR_X,
	ATTR_Y,

	ATTR_SPEED_RAW,
	ATTR_CAPACITY,
	ATTR_RATE,
	ATTR_BANDWIDTH,
	ATTR_BW,
	ATTR_SPEED,
	ATTR_ZOO_SPEED,
	ATTR_ZOO_UNITS,
	ATTR_ZOO_LABEL,
	ATTR_ZOO_TYPE,

	ATTR_METRIC,
	ATTR_COST,
	ATTR_WEIGHT,
	ATTR_NONE,
};

enum syntax { SYNTAX_GML, SYNTAX_GRAPHML };

/* A file that is written in memory. Its text is good after a flush. */
struct copy {
	FILE *file;
	char *text;
	size_t size;
};

void copy_open(struct copy *copy);
void copy_close(struct copy *copy);
/* Escapes @text for both syntaxes, on one line, and cuts it to GRAPH_MAX_VALUE. */
void copy_value(struct copy *copy, const char *text);

/* By its name in the user's file, and in the copy. */
enum attribute attribute_named(const char *name, size_t length);
const char *attribute_key(enum attribute attribute);

/* For the node on @line, which must be the only one with @id. Returns an enum status. */
int graph_claim_id(struct names *ids, const char *id, unsigned long line);
/* Edges without ATTR_ONE_WAY are one-way if @directed. Returns an enum status. */
int graph_read(struct reader *reader, struct copy *copy, enum syntax syntax, bool directed);

#endif
