/* SPDX-License-Identifier: GPL-2.0 */
/* The state of a neighbour, and who is told of it. */
#ifndef TESIGD_OSPF_STATE_H
#define TESIGD_OSPF_STATE_H

#include "instance.h"

void state_enter(struct adjacency *adjacency, enum neighbour_state state);
void state_become_full(struct adjacency *adjacency);
/* With @news, the next Hello is sent at once. */
void state_schedule_hello(struct adjacency *adjacency, bool news);
bool states_are_exchanging(const struct ospf *ospf);

#endif
