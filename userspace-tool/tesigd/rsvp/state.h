/* SPDX-License-Identifier: GPL-2.0 */
/* What a router keeps for each path, and the messages that come of it. */
#ifndef TESIGD_RSVP_STATE_H
#define TESIGD_RSVP_STATE_H

#include "rsvp.h"
#include "tesigd/plane/label.h"

#define MAX_STATES 100000
#define MAX_SENDERS 64 /* of one session */

struct state {
	struct rsvp_key key;
	void *user;	       /* at the head */
	struct link *in, *out; /* NULL at the head, and at the tail */
	uint32_t handle;       /* the previous hop's */
	bool out_named;
	uint64_t bandwidth;
	uint16_t l3pid;
	char name[MAX_NAME + 1];

	/* As they were received. The Path goes on with the last @onward_size bytes of the first. */
	struct span explicit, path_record, resv_record;
	size_t onward_size;

	uint32_t out_label; /* 0 until there is a reservation */
	struct label in_label;
	bool must_bind;
	struct rsvp_error doubt; /* about a silent router further on, or of kind 0 */

	int64_t refresh_due, path_ends, resv_ends;
	struct timer timer;
};

struct state *state_find(const struct rsvp_key *key);
/* Reserves the bandwidth on @out. NULL, with an error kind, if it may not. */
struct state *state_admit(const struct rsvp_key *key, struct link *out, uint64_t bandwidth,
			  uint32_t *error);
/* When state that is refreshed this often times out. */
int64_t state_end(uint32_t refresh);
void state_schedule(struct state *state);

/* Makes the label's entry, and tells the previous hop. If it cannot, the state is gone. */
void state_bind(struct state *state);
void state_unreserve(struct state *state);
/* Tells the head, and removes the state. */
void state_fail(struct state *state, uint32_t kind);

/* A message of @type about the state, to be sent by @link. */
struct rsvp_message state_message(const struct state *state, enum rsvp_type type,
				  const struct link *link);
void state_send_path(const struct state *state, bool reliably);
void state_send_resv(const struct state *state, bool reliably);
void state_pass_error(struct state *state, const struct rsvp_error *error);

/* The link has gone, or the router at its far end. */
void states_cut(struct link *link);
void states_doubt(struct link *link);
/* Tells the neighbour everything again. What it has not said again by @deadline times out. */
void states_repeat(struct link *link, int64_t deadline);

/* path.c and resv.c. They return false for a message that must come again later. */
typedef bool message_handler(struct link *link, const struct rsvp_message *message);
message_handler path_receive, path_receive_error, path_receive_tear;
message_handler resv_receive, resv_receive_error, resv_receive_tear;

#endif
