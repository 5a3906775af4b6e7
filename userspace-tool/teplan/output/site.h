/* SPDX-License-Identifier: GPL-2.0 */
/* The names, ports and addresses that the routers get. */
#ifndef TE_SITE_H
#define TE_SITE_H

#include "teplan/network.h"

#define SITE_MAX_ROUTERS 2000 /* each has a route to every other */
#define SITE_MAX_KEY 40

/* Each takes a node's number plus one. */
#define SITE_NETWORK "fd7e:0:0:%x::"
#define SITE_PREFIX SITE_NETWORK "/64"
#define SITE_ADDRESS SITE_NETWORK "1"
#define SITE_LINK_LOCAL "fe80::%x"

/* Port n is "ethn". The host is on eth0. */
struct port {
	int neighbour;
	int arc; /* that leaves by it; -1 at the silent end of a one-way link */
};

struct router {
	char key[SITE_MAX_KEY + 1]; /* its name, made unique and safe for files and shells */
	LIST(struct port) ports;
};

struct cable {
	int nodes[2], ports[2];
};

struct site {
	const struct network *network;
	struct router *routers;
	LIST(struct cable) cables;
	int *port_of; /* for each arc */
};

void site_init(struct site *site, const struct network *network);
void site_free(struct site *site);

#endif
