/* SPDX-License-Identifier: GPL-2.0 */
/* Events, from the multicast groups or from the changes of a batch. */
#ifndef LIBTEPLANE_EVENT_H
#define LIBTEPLANE_EVENT_H

#include "reply.h"

/* Returns what @reader does, or 0 without calling it if @cmd is an event of a later module. */
int event_give(const struct reply *reply, uint32_t cmd, teplane_event_reader *reader,
	       void *context);

#endif
