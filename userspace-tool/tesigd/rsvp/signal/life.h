/* SPDX-License-Identifier: GPL-2.0 */
/* The life of a state: it is made, refreshed, given a label, and removed. A @cause is the message
 * that has led to the call, or NULL.
 */
#ifndef TESIGD_RSVP_SIGNAL_LIFE_H
#define TESIGD_RSVP_SIGNAL_LIFE_H

#include "state.h"

/* It holds no bandwidth yet. NULL if there are too many. */
struct state *state_make(struct rsvp *rsvp, const struct rsvp_key *key);
/* What the neighbour on that side has said lasts as long as RFC 2205, 3.7 allows for @refresh. */
void state_prolong(struct state *state, struct side *side, uint32_t refresh);
void state_end_at(struct state *state, struct side *side, int64_t time);

/* Makes the label's entry, and tells the previous hop. If it cannot, the state is gone. */
void state_bind(struct state *state);
/* Takes over the entry that an earlier run made for the path, if there is one. */
void state_claim_label(struct state *state, uint32_t label);
/* Forgets what the next hop has said, and tells nobody. */
void state_forget_resv(struct state *state);
/* Ends the reservation. At the head, the state is then gone. */
void state_unreserve(struct state *state, const struct rsvp_message *cause);

/* Tells the head, and removes the state if the error says that it has been. */
void state_pass_error(struct state *state, const struct rsvp_error *error,
		      const struct rsvp_message *cause);
/* Tells the head, and removes the state. */
void state_fail(struct state *state, uint32_t kind);
/* Tells the next hop, and removes the state. */
void state_tear(struct state *state, const struct rsvp_message *cause);
/* For the head: the state is torn down soon, and tells the head nothing more. */
void state_abandon(struct state *state);

#endif
