/* SPDX-License-Identifier: GPL-2.0 */
/* The neighbour on each link, and the messages that come from it. */
#ifndef TESIGD_RSVP_SIGNAL_PEER_H
#define TESIGD_RSVP_SIGNAL_PEER_H

#include "instance.h"

void peer_hear_of_link(struct rsvp *rsvp, struct link *link, enum link_event event);
void peers_keep_alive(struct rsvp *rsvp);
void peer_receive(struct rsvp *rsvp, const struct datagram *datagram);

#endif
