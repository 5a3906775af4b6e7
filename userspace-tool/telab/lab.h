/* SPDX-License-Identifier: GPL-2.0 */
/* A lab as teplan describes it: routers with a host each, cables, and demands. */
#ifndef TELAB_LAB_H
#define TELAB_LAB_H

#include <net/if.h>
#include <stdbool.h>

#include "lib/list.h"
#include "lib/value.h"

#define LAB_MAX_ROUTERS 4096
#define LAB_MAX_KEY 40
#define LAB_HOST_SUFFIX ".host"

struct router {
	const char *name; /* any text */
	char key[LAB_MAX_KEY + 1];
	char host_key[LAB_MAX_KEY + sizeof(LAB_HOST_SUFFIX)];
	unsigned int number;
	struct teplane_address prefix;
	struct teplane_address address;
	struct teplane_address host;
	struct teplane_address link_local;
	LIST(const struct end *) ends;
};

/* One end of a cable, and what it sends. Rates are in bit/s, before scaling. */
struct end {
	const struct router *router;
	const struct end *peer;
	char port[IFNAMSIZ];
	unsigned int number; /* of the port */
	int link;	     /* in the user's file, or -1 */
	double rate;	     /* 0 at the silent end of a one-way link */
	double load;
};

struct demand {
	const struct router *from;
	const struct router *to;
	double bandwidth;
};

struct lab {
	struct json_object *source; /* holds the names */
	const char *name;
	const char *method;
	double scale;
	LIST(struct router) routers;
	LIST(struct end) ends;
	LIST(struct demand) demands;
};

/* Reads and checks a lab.json. Returns an enum status; lab_free() is due either way. */
int lab_read(const char *path, struct lab *lab);
void lab_free(struct lab *lab);

/* The router that @word is the key or the name of, or NULL after reporting why there is none.
 * If @is_host is given, @word may mean a router's host.
 */
const struct router *lab_find(const struct lab *lab, const char *word, bool *is_host);

/* The sum of the demands, before scaling. */
double lab_demand(const struct lab *lab);

#endif
