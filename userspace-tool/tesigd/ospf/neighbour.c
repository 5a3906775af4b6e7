// SPDX-License-Identifier: GPL-2.0
/* The neighbour's state machine (RFC 2328 10.3). */
#include <stdlib.h>
#include <string.h>

#include "lib/report.h"
#include "ospf.h"
#include "tesigd/base/names.h"

struct neighbour *neighbours[LINK_SLOTS];

static const char *const state_names[] = {
	"down", "init", "exstart", "exchange", "loading", "full"
};

void neighbour_enter(struct neighbour *neighbour, enum neighbour_state state)
{
	struct link *link = neighbour->link;

	if (neighbour->state != state && (neighbour->state <= OSPF_INIT || state <= OSPF_INIT))
		ospf_hello_schedule(neighbour, true);
	neighbour->state = state;
	link->peer.ospf = state_names[state];
	if (link->peer.adjacent == (state == OSPF_FULL))
		return;
	link->peer.adjacent = state == OSPF_FULL;
	if (link->peer.adjacent)
		report("link %s: OSPF is full with %s", link->config.name, id_name(link->peer.id));
	if (link->up)
		link_announce(link, LINK_CHANGED);
}

void neighbour_reset(struct neighbour *neighbour, enum neighbour_state state, const char *why)
{
	const struct link *link = neighbour->link;

	if (neighbour->state == OSPF_FULL)
		report("link %s: OSPF is no longer full with %s: %s", link->config.name,
		       id_name(link->peer.id), why);
	exchange_clear(neighbour);
	request_clear(neighbour);
	flood_clear(neighbour);
	ack_clear(neighbour);
	if (state == OSPF_DOWN)
		memset(neighbour->signed_sequence, 0, sizeof(neighbour->signed_sequence));
	neighbour_enter(neighbour, state);
	if (state == OSPF_EXSTART)
		exchange_start(neighbour);
}

void neighbour_add(struct link *link)
{
	struct neighbour *neighbour = zeroed(1, sizeof(*neighbour));

	neighbours[link->slot] = neighbour;
	neighbour->link = link;
	ospf_hello_init(neighbour);
	exchange_init(neighbour);
	request_init(neighbour);
	flood_init(neighbour);
	ack_init(neighbour);
	neighbour_enter(neighbour, OSPF_DOWN);
}

void neighbour_remove(struct neighbour *neighbour)
{
	neighbour_reset(neighbour, OSPF_DOWN, "the link is down");
	timer_free(&neighbour->hello_timer);
	timer_free(&neighbour->dead_timer);
	timer_free(&neighbour->exchange.timer);
	timer_free(&neighbour->request_timer);
	timer_free(&neighbour->flood_timer);
	timer_free(&neighbour->ack_timer);
	neighbours[neighbour->link->slot] = NULL;
	free(neighbour);
}

bool neighbours_are_exchanging(void)
{
	const struct neighbour *neighbour;

	neighbours_for_each(neighbour)
		if (neighbour->state == OSPF_EXCHANGE || neighbour->state == OSPF_LOADING)
			return true;
	return false;
}
