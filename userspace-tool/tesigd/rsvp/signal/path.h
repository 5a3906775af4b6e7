/* SPDX-License-Identifier: GPL-2.0 */
/* Path, PathErr and PathTear (RFC 2205, 3.1; RFC 3209, 4). */
#ifndef TESIGD_RSVP_SIGNAL_PATH_H
#define TESIGD_RSVP_SIGNAL_PATH_H

#include "state.h"

/* Starts a path here. NULL, with an @error, if the first link cannot take it. */
struct state *path_signal(struct rsvp *rsvp, const struct rsvp_order *order, void *user,
			  struct rsvp_error *error);

message_handler path_receive, path_receive_error, path_receive_tear;

#endif
