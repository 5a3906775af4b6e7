// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>
#include <stdlib.h>

#include "life.h"
#include "outbox.h"
#include "send.h"
#include "tesigd/base/container.h"

#define MIN_REFRESH 200

static void schedule(struct state *state)
{
	timer_by(&state->timer, state->refresh_due);
	timer_by(&state->timer, state->in.ends);
	timer_by(&state->timer, state->out.ends);
}

void state_end_at(struct state *state, struct side *side, int64_t time)
{
	side->ends = time;
	schedule(state);
}

/* With K = 3. */
void state_prolong(struct state *state, struct side *side, uint32_t refresh)
{
	int64_t period = refresh > MIN_REFRESH ? refresh : MIN_REFRESH;

	state_end_at(state, side, rsvp_now(state->rsvp) + period * 21 / 4);
}

/* RFC 2205, 3.7 (5): the period grows by at most 30% at a time. */
static void refresh(struct state *state)
{
	uint32_t wanted = rsvp_settings(state->rsvp)->refresh, most = state->refresh / 10 * 13;

	if (state->refresh != wanted)
		state->in.has_news = state->out.has_news = true;
	state->refresh = wanted < most ? wanted : most;
	state->refresh_due =
		rsvp_now(state->rsvp) + router_jitter(rsvp_router(state->rsvp), state->refresh);
	send_path(state, REFRESH);
	send_resv(state, REFRESH);
}

/* Another kind of router is sent one list of the session's senders, which this one now leaves. */
static void release_label(struct state *state)
{
	struct state *other;

	label_release(rsvp_router(state->rsvp), &state->in_label);
	if (!state->in.link || !state->in.link->peer.is_foreign)
		return;
	for (int i = 0; (other = state_of_session(state->rsvp, &state->key.session, i)); i++)
		other->in.has_news |= other->in.link == state->in.link;
}

static void discard(struct state *state, const struct rsvp_message *cause)
{
	release_label(state);
	send_path_tear(state, state->out.link, cause);
	state_hold(state, NULL, 0, false);
	table_remove(&state->rsvp->states, state);
	timer_stop(&state->timer);
	span_keep(&state->path, (struct span){ 0 });
	span_keep(&state->resv, (struct span){ 0 });
	span_keep(&state->onward, (struct span){ 0 });
	free(state);
}

/* The previous hop may only have had its refreshes lost, and must not go on using the label. */
static void time_out(struct state *state)
{
	if (state->in_label.number)
		send_resv_tear(state, NULL);
	discard(state, NULL);
}

static void attend(void *context)
{
	struct state *state = context;
	int64_t now = rsvp_now(state->rsvp);

	if (now >= state->in.ends) {
		time_out(state);
		return;
	}
	if (now >= state->refresh_due)
		refresh(state);
	/* Either of the next two may remove the state. */
	schedule(state);
	if (now >= state->out.ends)
		state_unreserve(state, NULL);
	else if (state->must_bind)
		state_bind(state);
}

static void bind_again(struct label *label)
{
	struct state *state = container_of(label, struct state, in_label);

	state->must_bind = true;
	timer_within(&state->timer, 0);
}

struct state *state_make(struct rsvp *rsvp, const struct rsvp_key *key)
{
	struct router *router = rsvp_router(rsvp);
	uint32_t period = rsvp_settings(rsvp)->refresh;
	struct state *state;

	if (rsvp->states.items.count >= MAX_STATES ||
	    state_of_session(rsvp, &key->session, MAX_SENDERS - 1))
		return NULL;
	state = zeroed(1, sizeof(*state));
	*state = (struct state){
		.key = *key,
		.rsvp = rsvp,
		.in.ends = NEVER,
		.out.ends = NEVER,
		.in_label.invalidated = bind_again,
		.refresh = period,
		.refresh_due = router_now(router) + router_jitter(router, period),
	};
	timer_init(&state->timer, &router->clock, BULK, attend, state);
	schedule(state);
	table_add(&rsvp->states, state);
	return state;
}

/* The tail pops, and not the router before, so that the packet arrives as it was sent. */
static struct next_hop next_hop_of(const struct state *state)
{
	const struct link *out = state->out.link;

	if (!out)
		return (struct next_hop){ .op = state->l3pid == ETHERTYPE_IP ? TEPLANE_OP_DECAP :
									       TEPLANE_OP_POP };
	return (struct next_hop){ .op = TEPLANE_OP_SWAP,
				  .label = state->out_label,
				  .ifindex = out->ifindex,
				  .via = out->peer.neighbour->address };
}

/* RFC 2205, 3.1.4: a session has one style. */
static uint32_t choose_style(const struct state *state)
{
	const struct state *other;

	for (int i = 0; (other = state_of_session(state->rsvp, &state->key.session, i)); i++)
		if (other != state && other->style)
			return other->style;
	return state->shares ? STYLE_SHARED_EXPLICIT : STYLE_FIXED_FILTER;
}

void state_bind(struct state *state)
{
	struct next_hop hop = next_hop_of(state);

	if (!state->out.link)
		state->style = choose_style(state);
	state->must_bind = false;
	if (state->out.link && !state->out_label)
		state_unreserve(state, NULL);
	else if (label_bind(rsvp_router(state->rsvp), &state->in_label, &hop))
		send_resv(state, TRIGGER);
	else
		state_fail(state, ERROR_NO_LABEL);
}

/* RFC 3473, 9.5.2. The entry goes on forwarding as it is, until a Resv confirms it. */
void state_claim_label(struct state *state, uint32_t label)
{
	const struct rsvp_peer *next = rsvp_peer(state->rsvp, state->out.link);
	struct router *router = rsvp_router(state->rsvp);
	struct next_hop hop = next_hop_of(state);

	if (!label_claim(router, &state->in_label, label, &hop) || !next)
		return;
	state_end_at(state, &state->out, router->recovery_ends);
	if (next->takes_recovery_label)
		state->recovery_label = hop.label;
}

void state_forget_resv(struct state *state)
{
	span_keep(&state->resv, (struct span){ 0 });
	state->style = 0;
	state->out_label = 0;
	state->recovery_label = 0;
}

void state_unreserve(struct state *state, const struct rsvp_message *cause)
{
	if (state->in.link) {
		release_label(state);
		send_resv_tear(state, cause);
	}
	state_forget_resv(state);
	state->must_bind = false;
	state->out.ends = NEVER;
	if (state->user)
		state->rsvp->head_ops->failed(state->user, NULL);
}

static void tell_head(struct state *state, const struct rsvp_error *error)
{
	const struct head_ops *head = state->rsvp->head_ops;
	enum gravity gravity = error_gravity(error->kind);

	if (error->kind == NOTICE_RECORD_TOO_LARGE || error->kind == NOTICE_RECORD) {
		state->out.has_news |= !state->omits_record;
		state->omits_record = true;
	}
	if (gravity == GRAVITY_FAILURE || error->flags & ERROR_STATE_REMOVED) {
		if (state->user)
			head->failed(state->user, error);
		else
			state_tear(state, NULL);
	} else if (gravity == GRAVITY_REROUTE && state->user) {
		head->suspect(state->user, error);
	}
}

void state_pass_error(struct state *state, const struct rsvp_error *error,
		      const struct rsvp_message *cause)
{
	if (error_gravity(error->kind) == GRAVITY_REROUTE)
		state->suspicion = *error;
	if (!state->in.link) {
		tell_head(state, error);
		return;
	}
	send_path_error(state, error, cause);
	if (!(error->flags & ERROR_STATE_REMOVED))
		return;
	/* A router that does not know that flag must still stop using the label. */
	if (state->in.link->peer.is_foreign)
		time_out(state);
	else
		state_tear(state, NULL);
}

void state_fail(struct state *state, uint32_t kind)
{
	struct rsvp_error error = rsvp_own_error(state->rsvp, kind);

	error.flags = ERROR_STATE_REMOVED;
	state_pass_error(state, &error, NULL);
}

void state_tear(struct state *state, const struct rsvp_message *cause)
{
	outbox_withdraw(rsvp_peer(state->rsvp, state->in.link), &state->key, RSVP_RESV,
			GRAVITY_FAILURE);
	discard(state, cause);
}

void state_abandon(struct state *state)
{
	state->user = NULL;
	state->in.ends = 0;
	timer_first(&state->timer);
}
