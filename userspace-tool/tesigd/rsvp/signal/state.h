/* SPDX-License-Identifier: GPL-2.0 */
/* What a router keeps for each path, and the bandwidth that it holds. */
#ifndef TESIGD_RSVP_SIGNAL_STATE_H
#define TESIGD_RSVP_SIGNAL_STATE_H

#include "instance.h"
#include "tesigd/core/label.h"

#define MAX_STATES 100000
#define MAX_SENDERS 64 /* of one session */
#define MAX_KEPT 2048  /* bytes of a Path, or of a Resv */

/* What a state shares with the router before it, or with the one after it. */
struct side {
	struct link *link; /* NULL before the head, and after the tail */
	struct in6_addr hop;
	uint64_t heard_id, sent_id; /* of the last Path or Resv that was news */
	bool has_news;		    /* so the next refresh needs a new MESSAGE_ID (RFC 2961, 4.5) */
	/* When what the router there has said times out. */
	int64_t ends;
};

struct state {
	struct rsvp_key key;
	struct rsvp *rsvp;
	void *user; /* at the head, until it abandons the path */
	struct side in, out;

	/* The objects that the last Path and Resv had, less those that hold for one hop only. */
	struct span path, resv;
	struct span onward; /* the explicit route that is sent on */
	uint32_t handle;    /* the previous hop's logical interface */
	uint64_t bandwidth;
	uint16_t l3pid;
	bool shares;	   /* its bandwidth, with the session's other senders */
	bool out_is_named; /* by the explicit route */
	bool omits_record;

	uint32_t style, out_label; /* 0 until a Resv has come; a tail chooses its own style */
	struct label in_label;
	bool must_bind;

	uint32_t recovery_label; /* for a next hop that has restarted, until it answers */
	bool awaits_path;	 /* from a previous hop that has restarted */

	struct rsvp_error suspicion; /* a request for another route, or of kind 0 */
	uint64_t suspicion_id;
	int64_t next_notice;

	uint32_t refresh; /* the period that the neighbours were last told */
	int64_t refresh_due;
	struct timer timer;
};

struct state *state_find(const struct rsvp *rsvp, const struct rsvp_key *key);
/* The same for a key that a next hop has sent back, perhaps with its session cut short. */
struct state *state_find_echoed(const struct rsvp *rsvp, const struct rsvp_key *key);
/* A session's senders, in turn from an @index of 0. NULL past the last. */
struct state *state_of_session(const struct rsvp *rsvp, const struct rsvp_session *session,
			       int index);

/* Makes it hold @bandwidth on @out, which may be NULL, and nothing on another link. If there is no
 * room, this returns false and changes nothing.
 */
bool state_hold(struct state *state, struct link *out, uint64_t bandwidth, bool shares);

/* Whether it has a label to give to the previous hop. */
static inline bool state_is_reserved(const struct state *state)
{
	return state->in_label.number && (!state->out.link || state->out_label);
}

/* Lists the paths that pass or end here. */
bool states_show_next(const struct rsvp *rsvp, struct cursor *cursor);

#endif
