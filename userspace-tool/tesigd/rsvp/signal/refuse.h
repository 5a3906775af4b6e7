/* SPDX-License-Identifier: GPL-2.0 */
/* The answers to messages that are not taken. They quote the message, and need no state. */
#ifndef TESIGD_RSVP_SIGNAL_REFUSE_H
#define TESIGD_RSVP_SIGNAL_REFUSE_H

#include "instance.h"

/* @explicit is the subobjects to quote, and may be empty. */
void refuse_path(struct rsvp_peer *peer, const struct rsvp_message *path, uint32_t kind,
		 struct span explicit);
void refuse_flow(struct rsvp_peer *peer, const struct rsvp_message *resv,
		 const struct rsvp_flow *flow, const struct rsvp_error *error);
/* Tears down a path that starts here by its Resv, but is none of this run's. */
void refuse_stray(struct rsvp_peer *peer, const struct rsvp_flow *flow);

#endif
