/* SPDX-License-Identifier: GPL-2.0 */
/* What the module announces: dead next hops, changes by others, and packets that notify. */
#ifndef TESIGD_CORE_EVENTS_H
#define TESIGD_CORE_EVENTS_H

#include "router.h"

/* Returns a descriptor to poll, or a negative number after logging why. */
int events_start(struct router *router);
void events_stop(struct router *router);
/* Takes some of those that are waiting. */
void events_read(struct router *router);

#endif
