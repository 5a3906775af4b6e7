// SPDX-License-Identifier: GPL-2.0
#include "adjacency.h"
#include "ack.h"
#include "exchange.h"
#include "flood.h"
#include "request.h"
#include "state.h"
#include "tesigd/base/names.h"

void adjacency_init(struct adjacency *adjacency)
{
	exchange_init(adjacency);
	request_init(adjacency);
	flood_init(adjacency);
	ack_init(adjacency);
}

void adjacency_reset(struct adjacency *adjacency, enum neighbour_state state, const char *why)
{
	const struct link *link = adjacency->link;

	if (adjacency->state == OSPF_FULL)
		router_log(link->router, "link %s: OSPF is no longer full with %s: %s",
			   link->config.name, id_name(link->peer.id), why);
	exchange_clear(adjacency);
	request_clear(adjacency);
	flood_clear(adjacency);
	ack_clear(adjacency);
	if (state == OSPF_DOWN)
		memset(adjacency->signed_sequence, 0, sizeof(adjacency->signed_sequence));
	state_enter(adjacency, state);
	if (state == OSPF_EXSTART)
		exchange_start(adjacency);
}
