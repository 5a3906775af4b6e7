/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's neighbours on a teplane device itself. */
#ifndef _TE_NEIGHBOUR_SELF_H
#define _TE_NEIGHBOUR_SELF_H

struct neighbour;
struct net_device;
struct te_device;

int te_self_neigh_construct(struct net_device *dev, struct neighbour *neigh);
void te_self_neighs_update(struct te_device *te);

#endif
