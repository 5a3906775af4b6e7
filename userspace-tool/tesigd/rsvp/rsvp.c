// SPDX-License-Identifier: GPL-2.0
/* RSVP's socket, and whose messages it believes. */
#include <errno.h>
#include <string.h>

#include "hello.h"
#include "outbox.h"
#include "state.h"
#include "tesigd/raw.h"

static message_handler *const handlers[RSVP_HELLO + 1] = {
	[RSVP_PATH] = path_receive,	      [RSVP_RESV] = resv_receive,
	[RSVP_PATH_ERR] = path_receive_error, [RSVP_RESV_ERR] = resv_receive_error,
	[RSVP_PATH_TEAR] = path_receive_tear, [RSVP_RESV_TEAR] = resv_receive_tear,
};

static struct neighbour {
	bool known;
	uint64_t sequence;
} neighbours[LINK_SLOTS];

static int socket_fd;

static const char *authenticate(const struct datagram *datagram, const struct rsvp_message *message)
{
	struct neighbour *neighbour = &neighbours[datagram->link->slot];

	if (!config.keys.count)
		return message->digest_at ? "it is signed, and this router has no key" : NULL;
	if (!message_is_signed_by(datagram->payload, message, datagram->link->peer.id))
		return "it is not signed with a key of this router's";
	if (message->sequence <= neighbour->sequence)
		return "it is a replay";
	neighbour->sequence = message->sequence;
	return NULL;
}

static const char *admit(const struct datagram *datagram, struct rsvp_message *message)
{
	const struct in6_addr *peer = &datagram->link->peer.address;
	const char *fault;
	bool alerts;

	/* RFC 5082: with any less it has been forwarded, and could be a host's. */
	if (datagram->hop_limit != RSVP_HOP_LIMIT)
		return "its hop limit is not 255";
	fault = message_read(datagram->payload, message);
	if (fault)
		return fault;
	alerts = message->type == RSVP_PATH || message->type == RSVP_PATH_TEAR;
	if (!IN6_ARE_ADDR_EQUAL(alerts ? &message->hop : &datagram->src, peer))
		return "it is not from the OSPF neighbour";
	return authenticate(datagram, message);
}

static void receive(const struct datagram *datagram)
{
	struct link *link = datagram->link;
	struct rsvp_message message;
	const char *fault;

	if (!neighbours[link->slot].known)
		return;
	fault = admit(datagram, &message);
	if (fault) {
		link_complain(link, "an RSVP message is ignored: %s", fault);
		return;
	}
	greeter_note_life(link);
	for (int i = 0; i < message.ack_count; i++)
		outbox_hear_ack(link, message.acks[i]);
	if (message.type == RSVP_HELLO)
		greeter_receive(link, &message);
	if ((!handlers[message.type] || handlers[message.type](link, &message)) &&
	    message.wants_ack)
		outbox_acknowledge(link, message.id);
}

static void read_socket(void)
{
	raw_receive(socket_fd, receive);
}

static int open_socket(void)
{
	int on = 1;

	socket_fd = raw_open(IPPROTO_RSVP, "RSVP");
	if (socket_fd < 0)
		return STATUS_REFUSED;
	if (setsockopt(socket_fd, IPPROTO_IPV6, IPV6_HDRINCL, &on, sizeof(on)))
		return refused("cannot set up RSVP's socket: %s", strerror(errno));
	outbox_use_socket(socket_fd);
	loop_on_input(socket_fd, read_socket);
	return STATUS_DONE;
}

static void hear_of(struct link *link, enum link_event event)
{
	struct neighbour *neighbour = &neighbours[link->slot];

	if (event == LINK_UP || event == LINK_DOWN)
		raw_follow_links(socket_fd);
	/* Its clock may have been put back. */
	if (event == LINK_PEER_LOST)
		neighbour->sequence = 0;
	if (neighbour->known && (event == LINK_DOWN || event == LINK_NEW_PEER)) {
		*neighbour = (struct neighbour){ 0 };
		greeter_close(link);
		outbox_close(link);
		states_cut(link);
	}
	if (event == LINK_NEW_PEER) {
		neighbour->known = true;
		outbox_open(link);
		greeter_open(link);
	}
}

const struct protocol rsvp_protocol = { open_socket, hear_of };
