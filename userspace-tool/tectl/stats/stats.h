/* SPDX-License-Identifier: GPL-2.0 */
/* Other views of the counters. These return an enum status. */
#ifndef TECTL_STATS_H
#define TECTL_STATS_H

#include "tectl/object/object.h"

/* A @count of 0 has no end. */
int watch_run(uint32_t interval_ms, uint32_t count);
/* A @summary has nothing for each group, route or label. */
int prometheus_print(bool summary);

/* Reads one device's counters. */
struct survey {
	void (*stats)(const struct teplane_stats *stats);
	void (*port)(const struct teplane_port *port);
	void (*entry)(const struct any_entry *entry);	/* may be NULL */
	void (*hop)(const struct teplane_nexthop *hop); /* if NULL, no entries are listed */
	/* Next hops that several routes share are read only with the first of them. */
	bool shared_once;
};

int survey_run(const char *device, const struct survey *survey);

#endif
