// SPDX-License-Identifier: GPL-2.0
#include "hello.h"
#include "adjacency.h"
#include "exchange.h"
#include "state.h"

/* RFC 5340 4.2.1.1 */
static void send_hello(void *context)
{
	struct adjacency *adjacency = context;
	const struct ospf_settings *settings = ospf_settings(adjacency->ospf);
	struct draft hello = draft_begin(adjacency, HELLO);

	put_u32(&hello.body, adjacency->link->ifindex);
	put_u32(&hello.body, ROUTER_PRIORITY << 24 | packet_options(adjacency->ospf));
	put_u16(&hello.body, settings->hello / SECOND);
	put_u16(&hello.body, settings->dead / SECOND);
	put_u64(&hello.body, 0); /* no designated routers */
	if (adjacency->state != OSPF_DOWN)
		put_u32(&hello.body, adjacency->link->peer.id);
	draft_send(&hello);
	adjacency->last_hello = ospf_now(adjacency->ospf);
	state_schedule_hello(adjacency, false);
}

void ospf_hello_send_if_due(struct adjacency *adjacency)
{
	if (adjacency->hello_timer.due > ospf_now(adjacency->ospf))
		return;
	timer_stop(&adjacency->hello_timer);
	send_hello(adjacency);
}

static void give_up(void *context)
{
	struct adjacency *adjacency = context;

	adjacency_reset(adjacency, OSPF_DOWN, "its Hellos have stopped");
	link_announce(adjacency->link, LINK_PEER_LOST);
}

void ospf_hello_start(struct adjacency *adjacency)
{
	ospf_timer_init(adjacency->ospf, &adjacency->hello_timer, send_hello, adjacency);
	ospf_timer_init(adjacency->ospf, &adjacency->dead_timer, give_up, adjacency);
	state_schedule_hello(adjacency, true);
}

void ospf_hello_stop(struct adjacency *adjacency)
{
	timer_stop(&adjacency->hello_timer);
	timer_stop(&adjacency->dead_timer);
}

static bool agrees(const struct adjacency *adjacency, uint32_t options, unsigned int hello,
		   unsigned int dead)
{
	unsigned int own_hello = ospf_settings(adjacency->ospf)->hello / SECOND;
	unsigned int own_dead = ospf_settings(adjacency->ospf)->dead / SECOND;

	if (hello != own_hello || dead != own_dead)
		link_complain(
			adjacency->link,
			"the neighbour has OSPF hello-time %us dead-time %us, and this router %us and %us",
			hello, dead, own_hello, own_dead);
	else if (!(options & OPTION_E))
		link_complain(
			adjacency->link,
			"the neighbour's area is a stub or an NSSA, and this router's is not");
	else
		return true;
	return false;
}

/* RFC 5340 4.2.2.1: a neighbour is known by its ID, so the adjacency outlasts a new address. */
static void identify(struct adjacency *adjacency, const struct packet *packet, uint32_t interface,
		     bool is_foreign)
{
	struct link *link = adjacency->link;
	struct peer *peer = &link->peer;

	if (peer->id != packet->router)
		adjacency_reset(adjacency, OSPF_DOWN, "its ID has changed");
	if (peer->id != packet->router || !address_equal(&peer->neighbour->address, &packet->src)) {
		link_set_peer(link, packet->router, &packet->src, is_foreign);
		state_enter(adjacency, adjacency->state);
	}
	peer->is_foreign = is_foreign;
	if (peer->interface != interface) {
		peer->interface = interface;
		link_announce(link, LINK_CHANGED);
	}
}

static bool lists(struct span routers, uint32_t id)
{
	while (routers.size)
		if (get_u32(&routers) == id)
			return true;
	return false;
}

/* RFC 2328 10.5 */
const char *ospf_hello_receive(struct adjacency *adjacency, struct packet *packet)
{
	struct span *body = &packet->body;
	uint32_t interface = get_u32(body), options = get_u32(body);
	uint16_t hello = get_u16(body), dead = get_u16(body);

	get_u64(body);
	if (body->bad || !agrees(adjacency, options, hello, dead))
		return NULL;
	identify(adjacency, packet, interface, options & OPTION_R);
	timer_after(&adjacency->dead_timer, ospf_settings(adjacency->ospf)->dead);
	if (!lists(*body, ospf_router_id(adjacency->ospf)))
		adjacency_reset(adjacency, OSPF_INIT,
				"it has restarted, or no longer hears this router");
	else if (adjacency->state <= OSPF_INIT)
		exchange_start(adjacency);
	return NULL;
}
