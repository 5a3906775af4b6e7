/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a dump, and hands its objects to the caller's reader. */
#ifndef LIBTEPLANE_LISTING_H
#define LIBTEPLANE_LISTING_H

#include "reply.h"
#include "request.h"

struct listing {
	/* Decodes one object and calls the reader. Returns 0, or minus an errno value. */
	int (*give)(const struct reply *reply, const struct listing *listing);
	union {
		void (*any)(void);
		teplane_device_reader *device;
		teplane_port_reader *port;
		teplane_group_reader *group;
		teplane_route_reader *route;
		teplane_label_reader *label;
		teplane_station_reader *station;
		teplane_stats_reader *stats;
		teplane_step_reader *step;
		teplane_event_reader *event;
	} reader;
	void *context;
	const struct teplane_filter *filter;

	/* listing_run() sets these. */
	struct teplane *te;
	int err;
};

enum filter_field {
	FILTER_ID = 1 << 0,
	FILTER_OWNER = 1 << 1,
	FILTER_PREFIX = 1 << 2,
	FILTER_MAC = 1 << 3,
};

/* Returns @filter, or an empty one for NULL. One with fields beyond those @allowed is refused,
 * since a caller that acts on each object must not get more than it has asked for.
 */
const struct teplane_filter *
listing_filter(struct request *request, const struct teplane_filter *filter, unsigned int allowed);
/* Returns 0, TEPLANE_INTERRUPTED, or minus an errno value. */
int listing_run(struct listing *listing, const struct request *request);
/* The same for a request that has no attribute but its @device. */
int listing_run_plain(struct listing *listing, struct teplane *te, enum teplane_cmd cmd,
		      uint32_t device);

#endif
