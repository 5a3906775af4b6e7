// SPDX-License-Identifier: GPL-2.0
/* Resv, ResvErr and ResvTear (RFC 2205, 3.1; RFC 3209, 4.1). */
#include "outbox.h"
#include "route.h"
#include "state.h"
#include "tesigd/base/names.h"
#include "tesigd/restart.h"

static void answer(struct link *link, const struct rsvp_message *resv, enum rsvp_type type,
		   uint32_t kind)
{
	outbox_deliver(link, &(struct rsvp_message){ .type = type,
						     .key = resv->key,
						     .hop = link->local,
						     .handle = link->ifindex,
						     .bandwidth = resv->bandwidth,
						     .error = { config.self.address, kind } });
}

/* A head that has restarted learns its old paths from the routes that their Resvs recorded. */
static struct state *claim(struct link *link, const struct rsvp_message *resv)
{
	struct rsvp_order order = { .key = resv->key, .bandwidth = resv->bandwidth };

	if (restart_is_recovering() && route_read_recorded(resv->recorded, link, &order.route))
		rsvp_head.found(&order);
	if (!state_find(&resv->key))
		answer(link, resv, RSVP_PATH_TEAR, 0);
	return state_find(&resv->key);
}

static void reserve(struct state *state, const struct rsvp_message *resv)
{
	struct span recorded =
		resv->recorded.size > RSVP_MAX_BODY ? (struct span){ 0 } : resv->recorded;
	bool relabelled = resv->label != state->out_label;
	bool rerouted = !span_equal(state->resv_record, recorded);
	bool reassured = state->doubt.kind && resv->wants_ack;

	state->out_label = resv->label;
	if (reassured)
		state->doubt.kind = 0;
	if (rerouted)
		span_keep(&state->resv_record, recorded);
	state->resv_ends = state_end(resv->refresh);
	state_schedule(state);
	if (state->in && reassured)
		outbox_withdraw(state->in, &state->key, RSVP_PATH_ERR);

	if (!state->in)
		rsvp_head.reserved(state->user, resv->label, resv->wants_ack);
	else if (relabelled)
		state_bind(state);
	else if (rerouted || reassured)
		state_send_resv(state, true);
}

bool resv_receive(struct link *link, const struct rsvp_message *resv)
{
	struct state *state = state_find(&resv->key);

	if (!state && IN6_ARE_ADDR_EQUAL(&resv->key.head, &config.self.address)) {
		if (restart_is_learning())
			return false;
		state = claim(link, resv);
	} else if (!state && !restart_is_recovering()) {
		answer(link, resv, RSVP_RESV_ERR, ERROR_NO_PATH);
	}
	if (!state || state->out != link)
		return true;
	if (resv->objection)
		answer(link, resv, RSVP_RESV_ERR, resv->objection);
	else if (!resv->label || resv->label > TEPLANE_MAX_LABEL)
		answer(link, resv, RSVP_RESV_ERR, ERROR_BAD_LABEL);
	else
		reserve(state, resv);
	return true;
}

bool resv_receive_error(struct link *link, const struct rsvp_message *message)
{
	const struct state *state = state_find(&message->key);
	struct rsvp_message onward;

	if (!state || state->in != link)
		return true;
	if (state->out) {
		onward = state_message(state, RSVP_RESV_ERR, state->out);
		onward.error = message->error;
		outbox_deliver(state->out, &onward);
	} else {
		link_complain(link, "%s refuses the reservation for %s: %s",
			      address_name(&message->error.node), state->name,
			      error_text(message->error.kind));
	}
	return true;
}

bool resv_receive_tear(struct link *link, const struct rsvp_message *message)
{
	struct state *state = state_find(&message->key);

	if (state && state->out == link && state->out_label)
		state_unreserve(state);
	return true;
}
