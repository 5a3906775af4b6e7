// SPDX-License-Identifier: GPL-2.0
#include "ospf.h"
#include "lib/report.h"

static void (*const receivers[PACKET_TYPES])(struct neighbour *, struct packet *) = {
	[HELLO] = ospf_hello_receive, [DESCRIPTION] = exchange_receive,
	[REQUEST] = request_receive,  [UPDATE] = update_receive,
	[ACK] = ack_receive,
};

/* RFC 7166 4.6: each type has its own count, since a router may send some ahead of others. */
static bool is_replayed(const struct neighbour *neighbour, const struct packet *packet)
{
	uint64_t last = neighbour->signed_sequence[packet->type];

	return config.keys.count && last && packet->sequence <= last;
}

static bool is_expected(const struct neighbour *neighbour, const struct packet *packet)
{
	const struct peer *peer = &neighbour->link->peer;
	bool same_id = packet->router == peer->id;
	bool same_address = IN6_ARE_ADDR_EQUAL(&packet->src, &peer->address);

	if (neighbour->state == OSPF_DOWN)
		return packet->type == HELLO;
	if (!same_id && !same_address) {
		link_complain(neighbour->link,
			      "a third router speaks OSPF here; the link must be point-to-point");
		return false;
	}
	if (is_replayed(neighbour, packet)) {
		link_complain(neighbour->link,
			      "an OSPF packet is a replay, or the neighbour's clock was put back");
		return false;
	}
	/* RFC 2328 10.7, 13, 13.7 */
	return packet->type == HELLO ||
	       (same_id && same_address &&
		(packet->type == DESCRIPTION || neighbour->state >= OSPF_EXCHANGE));
}

static void receive(const struct datagram *datagram)
{
	struct neighbour *neighbour = neighbours[datagram->link->slot];
	struct packet packet;

	if (!neighbour || !packet_read(datagram, &packet) || !is_expected(neighbour, &packet))
		return;
	receivers[packet.type](neighbour, &packet);
	if (neighbour->state != OSPF_DOWN)
		neighbour->signed_sequence[packet.type] = packet.sequence;
}

static void read_socket(void)
{
	raw_receive(ospf_socket, receive);
}

/* Multicast has a hop limit of 1 unless it is given another. */
static int ospf_open(void)
{
	ospf_socket = raw_open(OSPF_PROTOCOL, "OSPF");
	if (ospf_socket < 0)
		return STATUS_REFUSED;
	loop_on_input(ospf_socket, read_socket);
	lsdb_open();
	origin_open();
	te_changed();
	return STATUS_DONE;
}

static void follow(struct link *link)
{
	raw_follow_links(ospf_socket);
	raw_join(ospf_socket, link, &all_spf_routers, link->up);
	if (link->up) {
		neighbour_add(link);
	} else {
		neighbour_remove(neighbours[link->slot]);
		lsdb_forget(link);
	}
}

static void ospf_hear_of(struct link *link, enum link_event event)
{
	struct neighbour *neighbour;

	if (event == LINK_UP || event == LINK_DOWN)
		follow(link);
	if (event != LINK_CHANGED)
		te_changed();
	origin_review();
	neighbour = neighbours[link->slot];
	if (!neighbour)
		return;
	if (neighbour->adjacent != link->peer.adjacent || neighbour->silent != link->peer.silent)
		te_changed();
	neighbour->adjacent = link->peer.adjacent;
	neighbour->silent = link->peer.silent;
	/* A reload may have shortened the interval. */
	ospf_hello_schedule(neighbour, false);
}

const struct protocol ospf_protocol = { .open = ospf_open, .hear_of = ospf_hear_of };
