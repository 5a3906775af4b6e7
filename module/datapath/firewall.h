/* SPDX-License-Identifier: GPL-2.0 */
/* The first half of a packet's way through a firewall: prerouting. filter.h has the second.
 *
 * The packet is left to IP, which runs the prerouting hooks. The last of them is ours, in
 * firewall_hooks.c. It takes the packet back to the packet path, with the destination and the mark
 * that the firewall has given it.
 */
#ifndef _TE_DATAPATH_FIREWALL_H
#define _TE_DATAPATH_FIREWALL_H

#include "port/context.h"

int te_firewall(struct te_ctx *ctx);

#endif
