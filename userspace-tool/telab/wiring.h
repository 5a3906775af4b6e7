/* SPDX-License-Identifier: GPL-2.0 */
/* What goes into the namespaces: interfaces, addresses, shapers and teplane. Each returns an enum
 * status.
 */
#ifndef TELAB_WIRING_H
#define TELAB_WIRING_H

#include "lab.h"

/* The shapers' buckets hold this many seconds, so a sender that is so late may catch up. */
#define WIRING_BURST_TIME 0.1

/* Every namespace must exist, and the routers before this one be wired. */
int wire_router(const struct lab *lab, const struct router *router, const char *configuration);
/* Puts a core port down, or brings it up with what it lost by that. */
int wire_switch(const struct end *end, bool up);

#endif
