/* SPDX-License-Identifier: GPL-2.0 */
/* The counters of the links' shapers. */
#ifndef TELAB_QUEUE_H
#define TELAB_QUEUE_H

#include "lab.h"

struct queue {
	uint64_t bytes; /* sent */
	uint32_t drops;
	uint32_t waiting;
};

/* Fills in one for each of the lab's ends, in their order. Returns an enum status. */
int queues_read(const struct lab *lab, struct queue *queues);

#endif
