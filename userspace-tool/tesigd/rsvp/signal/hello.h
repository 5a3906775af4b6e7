/* SPDX-License-Identifier: GPL-2.0 */
/* Hellos (RFC 3209, 5; RFC 3473, 9) tell that a neighbour has gone silent, come back or restarted.
 */
#ifndef TESIGD_RSVP_SIGNAL_HELLO_H
#define TESIGD_RSVP_SIGNAL_HELLO_H

#include "instance.h"

void hello_open(struct rsvp_peer *peer);
void hello_close(struct rsvp_peer *peer);
/* Any other message shows life too, and a Hello may be queued behind many. */
void hello_note_life(struct rsvp_peer *peer);
void hello_keep_alive(struct rsvp_peer *peer);
message_handler hello_receive;

#endif
