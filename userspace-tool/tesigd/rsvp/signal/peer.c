// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "guard.h"
#include "hello.h"
#include "outage.h"
#include "outbox.h"
#include "path.h"
#include "peer.h"
#include "resv.h"
#include "tesigd/core/socket.h"

static message_handler *const handlers[RSVP_TYPES] = {
	[RSVP_PATH] = path_receive,	      [RSVP_RESV] = resv_receive,
	[RSVP_PATH_ERR] = path_receive_error, [RSVP_RESV_ERR] = resv_receive_error,
	[RSVP_PATH_TEAR] = path_receive_tear, [RSVP_RESV_TEAR] = resv_receive_tear,
	[RSVP_HELLO] = hello_receive,
};

/* RFC 2205, 3.10: it is refused whole, and only a Path or a Resv has an error to say so. */
static const char *objection_to(const struct rsvp_message *message)
{
	if (!message->objection || message->type == RSVP_PATH || message->type == RSVP_RESV)
		return NULL;
	return "it has an object that is not known";
}

void peer_receive(struct rsvp *rsvp, const struct datagram *datagram)
{
	struct rsvp_peer *peer = rsvp_peer(rsvp, link_on(datagram->interface));
	struct rsvp_message message;
	const char *fault;

	if (!peer)
		return;
	fault = guard_admit(peer, datagram, &message) ?: objection_to(&message);
	if (fault) {
		link_complain(peer->link, "an RSVP message is ignored: %s", fault);
		return;
	}
	if (message.type != RSVP_HELLO)
		hello_note_life(peer);
	peer->numbers_messages |= message_has(&message, PART_MESSAGE_ID);
	outbox_hear_acks(peer, &message);
	if ((!handlers[message.type] || handlers[message.type](peer, &message)) &&
	    message.wants_ack)
		outbox_acknowledge(peer, &message);
}

void peers_keep_alive(struct rsvp *rsvp)
{
	const struct link *link;

	links_for_each(link, rsvp_router(rsvp))
		if (rsvp_peer(rsvp, link))
			hello_keep_alive(rsvp_peer(rsvp, link));
}

static void add(struct rsvp *rsvp, struct link *link)
{
	struct rsvp_peer *peer = zeroed(1, sizeof(*peer));

	peer->rsvp = rsvp;
	peer->link = link;
	guard_open(peer);
	outbox_open(peer);
	hello_open(peer);
	link->of[rsvp->instance.index] = peer;
}

static void drop(struct rsvp_peer *peer)
{
	peer->link->of[peer->rsvp->instance.index] = NULL;
	outage_cut(peer->rsvp, peer->link);
	hello_close(peer);
	outbox_close(peer);
	guard_close(peer);
	free(peer);
}

void peer_hear_of_link(struct rsvp *rsvp, struct link *link, enum link_event event)
{
	if (event == LINK_UP || event == LINK_DOWN)
		socket_hear(rsvp->instance.sockets, link->user.interface, link->up);
	else if (event == LINK_PEER_FOUND)
		add(rsvp, link);
	else if (event == LINK_PEER_LOST)
		guard_reset(rsvp_peer(rsvp, link));
	else if (event == LINK_PEER_GONE)
		drop(rsvp_peer(rsvp, link));
}
