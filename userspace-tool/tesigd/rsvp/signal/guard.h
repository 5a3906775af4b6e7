/* SPDX-License-Identifier: GPL-2.0 */
/* Whose messages are believed: the neighbour's, and none that a host has sent through it. */
#ifndef TESIGD_RSVP_SIGNAL_GUARD_H
#define TESIGD_RSVP_SIGNAL_GUARD_H

#include "instance.h"

void guard_open(struct rsvp_peer *peer);
void guard_close(struct rsvp_peer *peer);
/* Forgets the sequence numbers, as the neighbour's clock may have been put back. */
void guard_reset(struct rsvp_peer *peer);
/* Reads @datagram into @message. Returns why it is not believed, or NULL. */
const char *guard_admit(struct rsvp_peer *peer, const struct datagram *datagram,
			struct rsvp_message *message);

#endif
