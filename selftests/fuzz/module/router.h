/* SPDX-License-Identifier: GPL-2.0 */
/* A router for the module's packet path to run in. It has a port in, a port out, a default route,
 * and one entry for nearly all labels.
 */
#ifndef _TE_FUZZ_ROUTER_H
#define _TE_FUZZ_ROUTER_H

#include "input.h"
#include "neighbour/gateway.h"
#include "nexthop/tunnel.h"
#include "route/table.h"
#include "wire/hash.h"

extern struct router {
	struct te_device te;
	struct te_port in, out;
	struct te_gateway gateway;
	struct te_route route;
	struct te_tunnel tunnel;	/* from 2001:db8::1 to 2001:db8::2 */
	const struct input *input;
} router;

void router_set_up(const struct input *input);

#endif
