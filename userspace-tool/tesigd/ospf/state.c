// SPDX-License-Identifier: GPL-2.0
#include "state.h"
#include "tesigd/base/names.h"

#define MIN_HELLO_GAP 100

static const char *const state_names[] = {
	"down", "init", "exstart", "exchange", "loading", "full"
};

void state_schedule_hello(struct adjacency *adjacency, bool news)
{
	int64_t gap = adjacency->state > OSPF_INIT ? ospf_settings(adjacency->ospf)->hello : SECOND;

	timer_by(&adjacency->hello_timer, adjacency->last_hello + (news ? MIN_HELLO_GAP : gap));
}

void state_enter(struct adjacency *adjacency, enum neighbour_state state)
{
	struct link *link = adjacency->link;

	if (adjacency->state != state && (adjacency->state <= OSPF_INIT || state <= OSPF_INIT))
		state_schedule_hello(adjacency, true);
	adjacency->state = state;
	if (link->peer.neighbour)
		link->peer.neighbour->states[adjacency->ospf->instance.index] = state_names[state];
	if (link->peer.adjacent == (state == OSPF_FULL))
		return;
	link->peer.adjacent = state == OSPF_FULL;
	if (link->up)
		link_announce(link, LINK_CHANGED);
}

void state_become_full(struct adjacency *adjacency)
{
	const struct link *link = adjacency->link;

	router_log(link->router, "link %s: OSPF is full with %s", link->config.name,
		   id_name(link->peer.id));
	state_enter(adjacency, OSPF_FULL);
}

bool states_are_exchanging(const struct ospf *ospf)
{
	const struct adjacency *adjacency;

	adjacencies_for_each(adjacency, ospf)
		if (adjacency->state == OSPF_EXCHANGE || adjacency->state == OSPF_LOADING)
			return true;
	return false;
}
