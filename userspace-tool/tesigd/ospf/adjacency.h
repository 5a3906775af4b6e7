/* SPDX-License-Identifier: GPL-2.0 */
/* The start and the end of an adjacency (RFC 2328 10.3). */
#ifndef TESIGD_OSPF_ADJACENCY_H
#define TESIGD_OSPF_ADJACENCY_H

#include "instance.h"

void adjacency_init(struct adjacency *adjacency);
/* Ends any adjacency, and goes back to @state. */
void adjacency_reset(struct adjacency *adjacency, enum neighbour_state state, const char *why);

#endif
