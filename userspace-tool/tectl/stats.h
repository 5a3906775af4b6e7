/* SPDX-License-Identifier: GPL-2.0 */
/* Other views of the counters. These return an enum status. */
#ifndef TECTL_STATS_H
#define TECTL_STATS_H

#include "command.h"

/* A @count of 0 has no end. */
int watch_run(uint32_t interval_ms, uint32_t count);
int prometheus_print(void);

/* Reads one device's counters. */
struct survey {
	reply_reader *stats;
	reply_reader *port;
	/* Optional. */
	void (*entry)(const struct object *object, const struct reply *entry);
	void (*hop)(const struct reply *hop);
	/* Next hops that several routes share are read only with the first of them. */
	bool shared_once;
};

int survey_run(const char *device, const struct survey *survey);

#endif
