/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to the module. None replaces or deletes an entry that is not the daemon's. */
#ifndef TESIGD_PLANE_PLANE_H
#define TESIGD_PLANE_PLANE_H

#include "libteplane/libteplane.h"
#include "tesigd/config.h"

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

typedef void plane_route_reader(const struct fec *fec, bool forwards);

/* Returns an enum status. */
int plane_open(void);
/* Returns a descriptor to poll for events, or a negative number after reporting why. */
int plane_subscribe(void);
/* Returns 0 or an errno value: EAGAIN if there is no event, and ENOBUFS if some have been lost. */
int plane_read_event(teplane_event_reader *reader);

/* Finds the device and its core ports anew. */
void plane_survey(void);
uint32_t plane_device(void);
bool plane_is_core(int ifindex);

/* These return 0 or an errno value, which is EEXIST for another's entry. */
int plane_add_label(uint32_t label, const struct next_hop *hop);
int plane_replace_label(uint32_t label, const struct next_hop *hop);
/* With no hops, the route notifies. */
int plane_set_route(const struct fec *fec, const struct next_hop *hops, int count, bool lcm);
/* Why the last request failed. */
const char *plane_cause(void);

void plane_delete_label(uint32_t label);
void plane_delete_route(const struct fec *fec);
/* @load is in parts of TEPLANE_WHOLE. */
void plane_report(const struct next_hop *hop, uint32_t load, uint32_t lifetime);

/* These list the daemon's own entries. The reader must make no request. */
void plane_list_labels(void (*reader)(uint32_t label));
void plane_list_routes(plane_route_reader *reader);

/* False if the daemon makes no route like it. */
bool plane_get_fec(const struct teplane_match *match, struct fec *fec);

#endif
