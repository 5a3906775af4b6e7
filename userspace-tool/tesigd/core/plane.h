/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to the module. None replaces or deletes an entry that is not the daemon's. */
#ifndef TESIGD_CORE_PLANE_H
#define TESIGD_CORE_PLANE_H

#include "libteplane/libteplane.h"
#include "router.h"

#define ANY_DSCP 0xff

/* A class of packets. Unused bytes are 0, so that it can be a table's key. */
struct fec {
	uint8_t dst[16], src[16];
	uint8_t size; /* of an address */
	uint8_t dst_len, src_len, dscp;
};

struct next_hop {
	enum teplane_op op;
	uint32_t label;
	struct in6_addr tail; /* of a gpt push */
	int ifindex;	      /* 0 to look up what was uncovered */
	struct in6_addr via;
	uint32_t weight;
	uint64_t rate;
	bool backup;
};

struct port_role {
	int ifindex;
	enum teplane_role role;
};

struct plane {
	struct teplane *te;
	uint32_t device; /* 0 while there is none */
	LIST(struct port_role) ports;
	struct timer repair_timer; /* events.c's */
};

/* Returns an enum status. plane_stop() is due either way. */
int plane_start(struct router *router, struct teplane *te);
void plane_stop(struct router *router);

/* Finds the device and its ports anew. */
void plane_rescan(struct router *router);
int plane_role_of(const struct router *router, int ifindex, int otherwise);

/* These return 0 or an errno value, which is EEXIST for another's entry. */
int plane_add_label(struct router *router, uint32_t label, const struct next_hop *hop);
int plane_replace_label(struct router *router, uint32_t label, const struct next_hop *hop);
/* With no hops, the route notifies. */
int plane_set_route(struct router *router, const struct fec *fec, const struct next_hop *hops,
		    int count, bool lcm);
/* Why the last request failed. */
const char *plane_cause(const struct router *router);

void plane_delete_label(struct router *router, uint32_t label);
void plane_delete_route(struct router *router, const struct fec *fec);
/* @load is in parts of TEPLANE_WHOLE. */
void plane_report(struct router *router, const struct next_hop *hop, uint32_t load,
		  uint32_t lifetime);

/* These list the daemon's own entries. */
void plane_list_labels(struct router *router, teplane_label_reader *reader, void *context);
void plane_list_routes(struct router *router, teplane_route_reader *reader, void *context);

/* False if the daemon makes no route like it. */
bool plane_get_fec(const struct teplane_match *match, struct fec *fec);

#endif
