/* SPDX-License-Identifier: GPL-2.0 */
/* Hellos (RFC 3209, 5) tell that a neighbour has gone silent, come back or restarted. */
#ifndef TESIGD_RSVP_HELLO_H
#define TESIGD_RSVP_HELLO_H

#include "message.h"
#include "tesigd/link.h"

void greeter_open(struct link *link);
void greeter_close(struct link *link);
void greeter_receive(struct link *link, const struct rsvp_message *message);
/* Any other message shows life too, and a Hello may be queued behind many. */
void greeter_note_life(struct link *link);

#endif
