/* SPDX-License-Identifier: GPL-2.0 */
/* Many routers in one process, on a simulated clock. Each runs tesigd's core and protocols as they
 * are, with this in the place of system/. A seed fixes everything that happens.
 */
#ifndef TE_SIMULATION_WORLD_H
#define TE_SIMULATION_WORLD_H

#include "module.h"

#define NAME_SIZE IFNAMSIZ

/* A cable, or a switch that joins more than two ports. */
struct segment {
	char name[NAME_SIZE];
	bool has_carrier;
	LIST(struct port *) ports;
};

struct port {
	char name[NAME_SIZE];
	struct node *node;
	struct segment *segment;
	int ifindex;
	LIST(struct prefix) addresses;

	/* A test may set these. The last three are done to the packets that the port sends. */
	uint64_t mtu, sent;
	uint64_t loss;	 /* in percent */
	uint64_t jitter; /* the most delay beyond a millisecond, which reorders them */
	uint64_t muted;	 /* an IP protocol, all of whose packets are lost */
};

/* A datagram on its way. */
struct parcel {
	struct port *to;
	int protocol;
	struct datagram datagram;
	int64_t time;
	struct timer timer;
	uint8_t bytes[];
};

struct log_line {
	int64_t time;
	char *text;
};

struct node {
	char name[NAME_SIZE];
	struct world *world;
	LIST(struct port *) ports;
	struct teplane te;

	struct system system;
	struct router *router; /* NULL while no daemon runs */
	LIST(struct socket *) sockets;
	struct timer wake;
	LIST(struct log_line) log;

	bool is_frozen; /* as by SIGSTOP */
	bool is_played; /* by a test, which is given all that arrives */
	LIST(struct parcel *) inbox;
};

struct world {
	struct clock clock;
	uint64_t random_state;
	const struct protocol *const *protocols;
	LIST(struct node *) nodes;
	LIST(struct segment *) segments;
	/* If set, it sees each datagram that a daemon sends. */
	void (*observe)(const struct node *node, const struct datagram *datagram);
};

void world_init(struct world *world, uint64_t seed, const struct protocol *const *protocols);
void world_free(struct world *world);
void world_run(struct world *world, int64_t duration);

/* These three make it if there is none of that name. */
struct node *world_node(struct world *world, const char *name);
struct segment *world_segment(struct world *world, const char *name);
struct port *node_port(struct node *node, const char *name);

void port_plug(struct port *port, struct segment *segment, enum teplane_role role);
void segment_set_carrier(struct segment *segment, bool has_carrier);
/* Puts a datagram on its way to @port, whatever its addresses. */
void port_deliver(struct port *port, int protocol, const struct datagram *datagram, int64_t delay);

/* Starts a daemon on that file, or has the one that runs reload it. False if it is refused. */
bool node_configure(struct node *node, struct lines *lines);
/* The daemon ends at once, and its entries stay. */
void node_kill(struct node *node);
void node_freeze(struct node *node, bool is_frozen);
/* To be called around anything else that is done to its router or its module. */
void node_catch_up(struct node *node);

#endif
