// SPDX-License-Identifier: GPL-2.0
#include "resv.h"
#include "life.h"
#include "outbox.h"
#include "recovery.h"
#include "refuse.h"
#include "route.h"
#include "send.h"
#include "tesigd/base/names.h"

/* As a message_handler, for one sender. */
typedef bool flow_handler(struct rsvp_peer *peer, const struct rsvp_message *message,
			  const struct rsvp_flow *flow);

static void refuse(struct rsvp_peer *peer, const struct rsvp_message *resv,
		   const struct rsvp_flow *flow, uint32_t kind)
{
	const struct state *state = state_find_echoed(peer->rsvp, &flow->key);
	struct rsvp_error error = rsvp_own_error(peer->rsvp, kind);

	if (state && state->out_label)
		error.flags = ERROR_IN_PLACE;
	refuse_flow(peer, resv, flow, &error);
}

/* A head that has restarted learns its old paths from the routes that their Resvs recorded. */
static struct state *claim(struct rsvp_peer *peer, const struct rsvp_flow *flow)
{
	struct rsvp_order order = { .key = flow->key, .bandwidth = flow->bandwidth };
	struct rsvp *rsvp = peer->rsvp;

	if (recovery_goes_on(rsvp) && route_read_recorded(flow->recorded, peer->link, &order.route))
		rsvp->head_ops->found(rsvp, &order);
	if (!state_find(rsvp, &flow->key))
		refuse_stray(peer, flow);
	return state_find(rsvp, &flow->key);
}

/* Returns an error kind if another sender of the session has another style, and else 0. */
static uint32_t check_style(const struct state *state, uint32_t style)
{
	const struct state *other;

	for (int i = 0; (other = state_of_session(state->rsvp, &state->key.session, i)); i++)
		if (other != state && other->style && other->style != style)
			return ERROR_OTHER_STYLE | other->style;
	return 0;
}

/* This router's own suspicion of the next hop ends with any Resv from it. One from further on ends
 * with a Resv that was sent after it, as news.
 */
static bool reassures(const struct state *state, const struct rsvp_peer *peer,
		      const struct rsvp_message *resv)
{
	if (!state->suspicion.kind || peer->is_silent)
		return false;
	if (address_equal(&state->suspicion.node, &router_self(peer->link->router)->address) ||
	    !peer->numbers_messages)
		return true;
	return resv->id && resv->id != state->out.heard_id &&
	       !message_id_is_older(resv->id, state->suspicion_id);
}

static void reserve(struct state *state, struct rsvp_peer *peer, const struct rsvp_message *resv,
		    uint32_t label, struct span lasting)
{
	bool relabelled = label != state->out_label;
	bool changed = resv->style != state->style || !span_equal(state->resv, lasting);
	bool reassured = reassures(state, peer, resv);

	state->out_label = label;
	state->recovery_label = 0;
	state->style = resv->style;
	state->out.hop = resv->hop;
	state->out.heard_id = resv->id ?: state->out.heard_id;
	if (changed)
		span_keep(&state->resv, lasting);
	state_prolong(state, &state->out, resv->refresh);
	if (reassured) {
		state->suspicion.kind = 0;
		outbox_withdraw(rsvp_peer(state->rsvp, state->in.link), &state->key, RSVP_PATH_ERR,
				GRAVITY_REROUTE);
	}

	if (state->user)
		state->rsvp->head_ops->reserved(state->user, label, reassured);
	else if (relabelled && state->in.link)
		state_bind(state);
	else if (changed || reassured)
		send_resv(state, TRIGGER);
}

/* A label that is no flow label would carry nothing, so the head is told too. */
static void take(struct state *state, struct rsvp_peer *peer, const struct rsvp_message *resv,
		 const struct rsvp_flow *flow)
{
	bool has_flow_labels = ted_peer_has_flow_labels(peer->link->router->ted, peer->link);
	uint32_t error = check_style(state, resv->style);
	uint8_t bytes[MAX_KEPT];
	struct buffer lasting = BUFFER(bytes);

	put_span(&lasting, flow->flowspec);
	put_span(&lasting, flow->record);
	put_carried(&lasting, resv->objects);
	if (lasting.full ||
	    (state->in.link && !send_resv_fits(state->in.link, buffer_span(&lasting), flow)))
		error = ERROR_TOO_LARGE;
	if (!has_flow_labels || !flow->label || flow->label > TEPLANE_MAX_LABEL)
		error = ERROR_BAD_LABEL;
	if (!error) {
		reserve(state, peer, resv, flow->label, buffer_span(&lasting));
		return;
	}
	refuse(peer, resv, flow, error);
	if (error == ERROR_BAD_LABEL)
		state_fail(state, error);
}

static bool is_outdated(const struct state *state, const struct rsvp_message *message)
{
	return message_id_is_older(message->id, state->out.heard_id);
}

static bool receive_flow(struct rsvp_peer *peer, const struct rsvp_message *resv,
			 const struct rsvp_flow *flow)
{
	struct state *state = state_find_echoed(peer->rsvp, &flow->key);
	struct rsvp *rsvp = peer->rsvp;

	if (!state && address_equal(&flow->key.head, &router_self(rsvp_router(rsvp))->address)) {
		if (rsvp->recovery.is_learning)
			return false;
		state = claim(peer, flow);
	} else if (!state && !recovery_goes_on(rsvp)) {
		refuse(peer, resv, flow,
		       state_of_session(rsvp, &flow->key.session, 0) ? ERROR_NO_SENDER :
								       ERROR_NO_PATH);
	}
	if (!state || state->out.link != peer->link)
		return true;
	if (is_outdated(state, resv))
		return false;
	if (!route_has_loop(rsvp_router(rsvp), flow->recorded))
		take(state, peer, resv, flow);
	return true;
}

/* The message is acknowledged if any of its senders' shares is. */
static bool for_each_flow(struct rsvp_peer *peer, const struct rsvp_message *message,
			  flow_handler *handler)
{
	struct span rest = message->objects;
	struct rsvp_flow flow = { 0 };
	bool taken = false;

	while (message_next_flow(message, &rest, &flow))
		taken |= handler(peer, message, &flow);
	return taken;
}

bool resv_receive(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	bool is_explicit =
		message->style == STYLE_SHARED_EXPLICIT || message->style == STYLE_FIXED_FILTER;
	struct span rest = message->objects;
	struct rsvp_flow flow = { 0 };

	if (!message->objection && is_explicit)
		return for_each_flow(peer, message, receive_flow);
	message_next_flow(message, &rest, &flow);
	refuse(peer, message, &flow, message->objection ?: ERROR_UNKNOWN_STYLE);
	return false;
}

/* RFC 3209, 4.4.3: the tail tells the head that the record is too large. */
static void end_error(struct state *state, const struct rsvp_error *error)
{
	struct rsvp_error notice = rsvp_own_error(state->rsvp, NOTICE_RECORD);
	struct rsvp_message path;

	message_read_kept(state->path, &path);
	if (error->kind == NOTICE_RECORD_TOO_LARGE)
		send_path_error(state, &notice, NULL);
	else
		link_complain(state->in.link, "%s refuses the reservation for %.*s: %s",
			      address_name(&error->node), (int)path.name.size,
			      path.name.size ? (const char *)path.name.at : "",
			      error_text(error->kind));
}

static bool receive_flow_error(struct rsvp_peer *peer, const struct rsvp_message *message,
			       const struct rsvp_flow *flow)
{
	struct state *state = state_find(peer->rsvp, &flow->key);
	bool refuses_id = outbox_hear_refusal(peer, message);

	if (!state || state->in.link != peer->link)
		return true;
	if (refuses_id && state->in.sent_id)
		send_resv(state, TRIGGER);
	else if (!refuses_id && !state->out.link)
		end_error(state, &message->error);
	else if (!refuses_id && state->out_label)
		send_resv_error(state, &message->error, message);
	return true;
}

bool resv_receive_error(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	for_each_flow(peer, message, receive_flow_error);
	return true;
}

/* RFC 2205, 3.1.6: it must have the reservation's style and logical interface, if it names one. */
static bool receive_flow_tear(struct rsvp_peer *peer, const struct rsvp_message *message,
			      const struct rsvp_flow *flow)
{
	struct state *state = state_find_echoed(peer->rsvp, &flow->key);

	if (!state || state->out.link != peer->link)
		return true;
	if (is_outdated(state, message))
		return false;
	state->out.heard_id = message->id ?: state->out.heard_id;
	if (state->out_label && state->style == message->style &&
	    (!message->handle || message->handle == (uint32_t)peer->link->ifindex))
		state_unreserve(state, message);
	return true;
}

bool resv_receive_tear(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	return for_each_flow(peer, message, receive_flow_tear);
}
