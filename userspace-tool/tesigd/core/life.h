/* SPDX-License-Identifier: GPL-2.0 */
/* A router's start, its reloads and its end. */
#ifndef TESIGD_CORE_LIFE_H
#define TESIGD_CORE_LIFE_H

#include "router.h"

struct teplane;

/* @router has its system, its config, its time and its random state, and is otherwise zeros. Sets
 * *@events to a descriptor: call events_read() when it is readable. Returns an enum status.
 */
int router_start(struct router *router, struct teplane *te, int *events);
/* @config must have passed config_check_reload(). The router frees the one that it had. */
void router_reload(struct router *router, struct config *config);
/* Frees all that a started router has. The daemon just exits, which leaves its paths up. */
void router_stop(struct router *router);

#endif
