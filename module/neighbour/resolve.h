/* SPDX-License-Identifier: GPL-2.0 */
/* Resolves gateways, by the kernel's ARP and neighbour discovery. */
#ifndef _TE_NEIGHBOUR_RESOLVE_H
#define _TE_NEIGHBOUR_RESOLVE_H

#include "gateway.h"
#include "port/context.h"

int te_resolve(struct te_ctx *ctx);
void te_resolve_changed(struct te_port *port, struct neighbour *neigh);
bool te_resolve_probe(struct te_device *te);
void te_resolve_purge(struct te_port *port);

#endif
