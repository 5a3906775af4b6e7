/* SPDX-License-Identifier: GPL-2.0 */
/* A network and its demands, as the files gave them. Rates are in bit/s. */
#ifndef TE_NETWORK_H
#define TE_NETWORK_H

#include <stdbool.h>

#include "lib/list.h"

#define NETWORK_MAX_NODES 10000
#define NETWORK_MAX_LINKS 100000
#define NETWORK_MAX_DEMANDS 1000000
#define NETWORK_MAX_NAME 255 /* bytes */
#define NETWORK_MAX_RATE 1e15
#define NETWORK_MIN_METRIC 1e-6
#define NETWORK_MAX_METRIC 1e9

struct node {
	char *name; /* valid UTF-8, and not empty; two nodes may have the same */
	bool placed;
	double x, y;   /* if placed: longitude and latitude, or any plane */
	LIST(int) out; /* the arcs that leave it */
};

/* Links and demands keep their place in the file, so self-loops and empty demands are here too. */
struct link {
	int from, to;
	bool one_way;
	double rate; /* of each direction; 0 if the file gave none */
	double metric;
	unsigned long line;
};

struct demand {
	int from, to;
	double bandwidth;
	unsigned long line;
};

/* One direction of a link that is no self-loop. */
struct arc {
	int from, to;
	int link;
	int back; /* the arc that shares its cable, or -1 */
	double rate, metric;
};

struct network {
	char *name;
	const char *topology_file, *demand_file; /* the second is NULL if no file gave demands */
	LIST(struct node) nodes;
	LIST(struct link) links;
	LIST(struct demand) demands;
	LIST(struct arc) arcs;
};

/* Derives the arcs, once the links are final. */
void network_make_arcs(struct network *network);
void network_free(struct network *network);

static inline bool demand_needs_path(const struct demand *demand)
{
	return demand->bandwidth > 0 && demand->from != demand->to;
}

#endif
