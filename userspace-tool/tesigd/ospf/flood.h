/* SPDX-License-Identifier: GPL-2.0 */
/* Link State Update packets that are sent, until they are acknowledged. */
#ifndef TESIGD_OSPF_FLOOD_H
#define TESIGD_OSPF_FLOOD_H

#include "lsdb.h"

void flood_init(struct adjacency *adjacency);
void flood_clear(struct adjacency *adjacency);
/* @from may be NULL. */
void flood(struct ospf *ospf, const struct lsa *lsa, const struct adjacency *from);
void flood_to(struct adjacency *adjacency, const struct lsa *lsa);
/* Returns whether the neighbour had been sent it, and had yet to acknowledge it. */
bool flood_cancel(struct adjacency *adjacency, const struct lsa *lsa);
bool flood_is_pending(const struct ospf *ospf, const struct lsa *lsa);

#endif
