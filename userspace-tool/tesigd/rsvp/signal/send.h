/* SPDX-License-Identifier: GPL-2.0 */
/* The messages that a state sends. Each does nothing where there is no neighbour to send it to.
 *
 * A trigger is repeated until it is acknowledged, and a refresh is not. A @cause is the message
 * that is being passed on, or NULL.
 */
#ifndef TESIGD_RSVP_SIGNAL_SEND_H
#define TESIGD_RSVP_SIGNAL_SEND_H

#include "state.h"

enum occasion { REFRESH, TRIGGER };

void send_path(struct state *state, enum occasion occasion);
void send_resv(struct state *state, enum occasion occasion);
/* @link is the one that the state has just left, or else its own. */
void send_path_tear(const struct state *state, struct link *link, const struct rsvp_message *cause);
void send_resv_tear(const struct state *state, const struct rsvp_message *cause);
void send_path_error(const struct state *state, const struct rsvp_error *error,
		     const struct rsvp_message *cause);
void send_resv_error(const struct state *state, const struct rsvp_error *error,
		     const struct rsvp_message *cause);

/* Whether what would be sent on for these objects fits on @link, if need be without its record. */
bool send_path_fits(const struct link *link, const struct rsvp_message *path, size_t onward_size);
bool send_resv_fits(const struct link *link, struct span kept, const struct rsvp_flow *flow);

#endif
