/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for libteplane and the module behind it: one device, with its labels and its routes. */
#ifndef TE_SIMULATION_MODULE_H
#define TE_SIMULATION_MODULE_H

#include "tesigd/base/table.h"
#include "tesigd/core/plane.h"

#define MODEL_DEVICE 1
#define MODEL_MAX_HOPS 16

struct model_hop {
	enum teplane_op op;
	uint32_t label, port, weight;
	struct in6_addr via;
	bool backup;
};

/* A label has one next hop. A route that has none notifies. */
struct model_entry {
	struct {
		uint32_t label;
		struct fec fec;
	} key;
	int count;
	struct model_hop hops[MODEL_MAX_HOPS];
};

struct model_event {
	enum teplane_cmd cmd;
	struct teplane_packet packet;
};

struct teplane {
	struct table labels, routes;
	LIST(struct teplane_port) ports;
	LIST(struct model_event) events;
	bool is_detached; /* its daemon has been killed, and changes nothing more */
};

void model_init(struct teplane *te);
/* Deletes every entry, and announces nothing, as a reboot does. */
void model_clear(struct teplane *te);
void model_free(struct teplane *te);
/* As in the module, it is announced only if a next hop uses the port. */
void model_note_carrier(struct teplane *te, uint32_t port);

#endif
