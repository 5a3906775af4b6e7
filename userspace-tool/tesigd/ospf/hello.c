// SPDX-License-Identifier: GPL-2.0
/* Hello packets (RFC 5340 A.3.2). */
#include "ospf.h"

#define MIN_GAP 100
#define PRIORITY 1

void ospf_hello_schedule(struct neighbour *neighbour, bool news)
{
	int64_t gap = neighbour->state > OSPF_INIT ? config.ospf_hello : ONE_SECOND;

	timer_by(&neighbour->hello_timer, neighbour->greeted + (news ? MIN_GAP : gap));
}

/* RFC 5340 4.2.1.1 */
static void greet(void *context)
{
	struct neighbour *neighbour = context;
	struct draft hello = draft_begin(neighbour->link, HELLO);

	put_u32(&hello.body, neighbour->link->ifindex);
	put_u32(&hello.body, PRIORITY << 24 | packet_options());
	put_u16(&hello.body, config.ospf_hello / ONE_SECOND);
	put_u16(&hello.body, config.ospf_dead / ONE_SECOND);
	put_u64(&hello.body, 0); /* no designated routers */
	if (neighbour->state != OSPF_DOWN)
		put_u32(&hello.body, neighbour->link->peer.id);
	draft_send(&hello);
	neighbour->greeted = loop_now();
	ospf_hello_schedule(neighbour, false);
}

static void give_up(void *context)
{
	struct neighbour *neighbour = context;

	neighbour_reset(neighbour, OSPF_DOWN, "its Hellos have stopped");
	link_announce(neighbour->link, LINK_PEER_LOST);
}

void ospf_hello_init(struct neighbour *neighbour)
{
	timer_init(&neighbour->hello_timer, greet, neighbour);
	timer_init(&neighbour->dead_timer, give_up, neighbour);
	ospf_hello_schedule(neighbour, true);
}

static bool agrees(struct link *link, uint32_t options, unsigned int hello, unsigned int dead)
{
	unsigned int own_hello = config.ospf_hello / ONE_SECOND;
	unsigned int own_dead = config.ospf_dead / ONE_SECOND;

	if (hello != own_hello || dead != own_dead)
		link_complain(
			link,
			"the neighbour has OSPF hello-time %us dead-time %us, and this router %us and %us",
			hello, dead, own_hello, own_dead);
	else if (!(options & OPTION_E))
		link_complain(
			link,
			"the neighbour's area is a stub or an NSSA, and this router's is not");
	else
		return true;
	return false;
}

static void identify(struct neighbour *neighbour, const struct packet *packet, uint32_t interface)
{
	struct link *link = neighbour->link;
	struct peer *peer = &link->peer;

	if (peer->id != packet->router || !IN6_ARE_ADDR_EQUAL(&peer->address, &packet->src)) {
		neighbour_reset(neighbour, OSPF_DOWN, "its ID or its address has changed");
		peer->id = packet->router;
		peer->address = packet->src;
		peer->interface = interface;
		link_announce(link, LINK_NEW_PEER);
	} else if (peer->interface != interface) {
		peer->interface = interface;
		link_announce(link, LINK_CHANGED);
	}
}

static bool lists_this_router(struct span routers)
{
	while (routers.size)
		if (get_u32(&routers) == config.self.router_id)
			return true;
	return false;
}

/* RFC 2328 10.5 */
void ospf_hello_receive(struct neighbour *neighbour, struct packet *packet)
{
	struct span *body = &packet->body;
	uint32_t interface = get_u32(body), options = get_u32(body);
	uint16_t hello = get_u16(body), dead = get_u16(body);

	get_u64(body);
	if (body->bad || !agrees(neighbour->link, options, hello, dead))
		return;
	identify(neighbour, packet, interface);
	timer_after(&neighbour->dead_timer, config.ospf_dead);
	if (!lists_this_router(*body))
		neighbour_reset(neighbour, OSPF_INIT,
				"it has restarted, or no longer hears this router");
	else if (neighbour->state <= OSPF_INIT)
		exchange_start(neighbour);
}
