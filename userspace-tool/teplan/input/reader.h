/* SPDX-License-Identifier: GPL-2.0 */
/* What the formats share: a file, the network that it fills, and the checks on what goes in.
 *
 * Each function that returns an int returns an enum status. What is added has the source's line.
 */
#ifndef TE_READER_H
#define TE_READER_H

#include "names.h"
#include "number.h"
#include "source.h"
#include "teplan/network.h"

#define READER_MAX_DEPTH 64
#define READER_MAX_COORDINATE 1e12

struct reader {
	struct source source;
	struct network *network;
	struct names exact, any_case; /* of the nodes */
};

struct format {
	bool (*recognise)(const char *text);
	/* Either is NULL if the format cannot hold that. */
	int (*read_topology)(struct reader *reader);
	int (*read_demands)(struct reader *reader);
};

extern const struct format csv_format, gml_format, graphml_format, repetita_graph_format,
	repetita_demands_format, sndlib_format;

/* @reader is to be closed either way. */
int reader_open(struct reader *reader, const char *path, struct network *network);
void reader_close(struct reader *reader);

/* Whether one more may join @count of @what. */
int reader_check_room(int count, int max, const char *what);
int reader_add_node(struct reader *reader, const char *name);
int reader_add_link(struct reader *reader, struct link link);
int reader_add_demand(struct reader *reader, struct demand demand);
int reader_place_node(struct reader *reader, int node, const char *x, const char *y);

bool reader_knows_node(const struct reader *reader, const char *name);
int reader_find_node(const struct reader *reader, const char *name, int *node);

/* For a file that was given in the other's place, and @holds "links" or "demands". */
int refuse_swapped(const char *holds);

#endif
