// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>

#include "life.h"
#include "onward.h"
#include "outbox.h"
#include "path.h"
#include "recovery.h"
#include "refuse.h"
#include "route.h"
#include "send.h"
#include "tesigd/rsvp/wire/intserv.h"

#define MOVE_TIME (5 * SECOND)

/* The head keeps a Path as if it had been sent one, with an empty record. */
static void keep_order(struct state *state, const struct rsvp_order *order)
{
	uint8_t bytes[RSVP_MAX_BODY];
	struct buffer buffer = BUFFER(bytes);

	put_attribute(&buffer, order->name);
	intserv_put_tspec(&buffer, order->bandwidth);
	intserv_put_new_adspec(&buffer);
	put_object(&buffer, OBJECT_RECORDED, (struct span){ 0 });
	span_keep(&state->path, buffer_span(&buffer));

	buffer.size = 0;
	route_put_explicit(&buffer, rsvp_router(state->rsvp)->ted, &order->route);
	span_keep(&state->onward, buffer_span(&buffer));
	state->l3pid = order->l3pid;
}

/* Bandwidth is set aside now and not on the Resv, so two paths cannot both be promised the last. */
static struct state *admit(struct rsvp *rsvp, const struct rsvp_key *key, struct link *out,
			   uint64_t bandwidth, bool shares, uint32_t *error)
{
	struct state *state = state_make(rsvp, key);

	*error = state ? 0 : ERROR_TOO_MANY;
	if (!state || state_hold(state, out, bandwidth, shares))
		return state;
	*error = ERROR_NO_BANDWIDTH;
	state_tear(state, NULL);
	return NULL;
}

struct state *path_signal(struct rsvp *rsvp, const struct rsvp_order *order, void *user,
			  struct rsvp_error *error)
{
	struct link *out = link_find(rsvp_router(rsvp), (int)order->route.hops->link.interface);
	struct state *state = NULL;

	*error = rsvp_own_error(rsvp, ERROR_NO_ROUTE);
	if (rsvp_peer(rsvp, out))
		state = admit(rsvp, &order->key, out, order->bandwidth, true, &error->kind);
	if (!state)
		return NULL;
	state->user = user;
	keep_order(state, order);
	send_path(state, TRIGGER);
	return state;
}

/* What is worth keeping of a Path: a change to any of it is passed on at once. */
static void put_lasting(struct buffer *buffer, const struct rsvp_message *path)
{
	static const enum part parts[] = { PART_SESSION,   PART_EXPLICIT, PART_LABEL_REQUEST,
					   PART_ATTRIBUTE, PART_SENDER,	  PART_TSPEC,
					   PART_ADSPEC,	   PART_RECORDED };

	for (size_t i = 0; i < sizeof(parts) / sizeof(*parts); i++)
		put_span(buffer, path->parts[parts[i]]);
	put_carried(buffer, path->objects);
}

static uint32_t check_labels(struct link *link)
{
	if (!link || ted_peer_has_flow_labels(link->router->ted, link))
		return 0;
	link_complain(link, "a path is refused, as the neighbour does not switch flow labels");
	return ERROR_BAD_LABEL;
}

/* Each returns an error kind, or 0. */
static uint32_t check(struct link *in, const struct rsvp_message *path)
{
	if (address_equal(&path->key.head, &router_self(in->router)->address) ||
	    route_has_loop(in->router, path->recorded))
		return ERROR_LOOP;
	if (path->l3pid != ETHERTYPE_IPV6 && path->l3pid != ETHERTYPE_IP)
		return ERROR_BAD_L3PID;
	return check_labels(in);
}

/* A path stays on its link while its explicit route is the same, though a loose hop would now be
 * reached by another.
 */
static uint32_t find_onward(const struct state *state, struct link *in,
			    const struct rsvp_message *path, struct onward *onward)
{
	struct rsvp_message before;

	if (state && state->in.link == in) {
		message_read_kept(state->path, &before);
		if (span_equal(before.parts[PART_EXPLICIT], path->parts[PART_EXPLICIT])) {
			*onward = (struct onward){ .link = state->out.link,
						   .is_named = state->out_is_named,
						   .rest = state->onward };
			return 0;
		}
	}
	return onward_find(in, path, onward) ?: check_labels(onward->link);
}

/* The label stays for a while, so that the previous hop need not change its entry. */
static void leave_link(struct state *state, struct link *old)
{
	send_path_tear(state, old, NULL);
	state_forget_resv(state);
	state->out = (struct side){ .link = state->out.link, .ends = NEVER };
	if (state->out.link && state->in_label.number)
		state_end_at(state, &state->out, rsvp_now(state->rsvp) + MOVE_TIME);
	state->suspicion.kind = 0;
}

/* RFC 2205, 3.1.8: if a state cannot have more bandwidth, it keeps what it has. */
static uint32_t change(struct state *state, const struct rsvp_message *path, struct link *out)
{
	struct link *old = state->out.link;

	if (!state_hold(state, out, path->bandwidth, path->wishes & WANTS_SHARING))
		return ERROR_NO_BANDWIDTH;
	if (old != out)
		leave_link(state, old);
	return 0;
}

/* Makes or changes *@state for a Path that is not a mere refresh. @path is what is to be kept. */
static uint32_t take_on(struct rsvp_peer *peer, struct state **state,
			const struct rsvp_message *path, struct onward *onward)
{
	uint32_t error = find_onward(*state, peer->link, path, onward);
	uint8_t bytes[RSVP_MAX_BODY];
	struct buffer explicit = BUFFER(bytes);

	if (error)
		return error;
	if (address_is_set(&onward->first))
		route_put_router(&explicit, &onward->first);
	put_span(&explicit, onward->rest);
	if (onward->link && (explicit.full || !send_path_fits(onward->link, path, explicit.size)))
		return ERROR_TOO_LARGE;
	if (*state)
		error = change(*state, path, onward->link);
	else
		*state = admit(peer->rsvp, &path->key, onward->link, path->bandwidth,
			       path->wishes & WANTS_SHARING, &error);
	if (!*state || error)
		return error;
	(*state)->l3pid = path->l3pid;
	(*state)->out_is_named = onward->is_named;
	span_keep(&(*state)->onward, buffer_span(&explicit));
	span_keep(&(*state)->path, path->objects);
	return 0;
}

/* Returns whether the previous hop must be sent the Resv at once (RFC 2205, 3.6; RFC 3473, 9.5.3).
 * A Path that is new to its sender may be from one that has lost the Resv.
 */
static bool note_sender(struct state *state, struct link *link, const struct rsvp_message *path)
{
	bool is_other = state->in.link != link || !address_equal(&state->in.hop, &path->hop) ||
			state->handle != path->handle;
	bool is_owed = is_other || state->awaits_path ||
		       (path->wants_ack && path->id != state->in.heard_id);

	/* The hop before may have been the newer one, and must not go on using the label unawares.
	 */
	if (state->in.link != link && state->in_label.number)
		send_resv_tear(state, NULL);
	state->in.link = link;
	state->in.hop = path->hop;
	state->in.heard_id = path->id;
	state->handle = path->handle;
	state->awaits_path = false;
	state_prolong(state, &state->in, path->refresh);
	return is_owed;
}

static void follow(struct state *state, struct rsvp_peer *peer, const struct rsvp_message *path,
		   bool has_changed)
{
	bool is_new = !state->in.link, is_owed = note_sender(state, peer->link, path);

	if (is_new && path->recovery_label)
		state_claim_label(state, path->recovery_label);
	if (has_changed) {
		outbox_withdraw(peer, &state->key, RSVP_PATH_ERR, GRAVITY_FAILURE);
		send_path(state, TRIGGER);
	}
	if (has_changed && !state->out.link)
		state_bind(state);
	else if (is_owed)
		send_resv(state, TRIGGER);
}

static void take(struct rsvp_peer *peer, struct state *state, const struct rsvp_message *path)
{
	bool is_from_its_hop = state && state->in.link == peer->link, has_changed = true;
	uint8_t bytes[MAX_KEPT];
	struct buffer lasting = BUFFER(bytes);
	struct onward onward = { 0 };
	struct rsvp_message kept;
	uint32_t error;

	put_lasting(&lasting, path);
	error = lasting.full ? ERROR_TOO_LARGE : check(peer->link, path);
	if (is_from_its_hop)
		has_changed = !span_equal(state->path, buffer_span(&lasting));
	if (!error && has_changed) {
		message_read_kept(buffer_span(&lasting), &kept);
		error = take_on(peer, &state, &kept, &onward);
	}
	if (error)
		refuse_path(peer, path, error,
			    error == ERROR_BAD_ROUTE ? onward.rest : (struct span){ 0 });
	/* A sender may go on asking for more, and must not lose what it has by that. */
	if (!error || (error == ERROR_NO_BANDWIDTH && is_from_its_hop))
		follow(state, peer, path, has_changed && !error);
}

static bool is_outdated(const struct state *state, const struct rsvp_peer *peer,
			const struct rsvp_message *message)
{
	return state && state->in.link == peer->link &&
	       message_id_is_older(message->id, state->in.heard_id);
}

bool path_receive(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	struct state *state = state_find(peer->rsvp, &message->key);

	if (message->objection) {
		refuse_path(peer, message, message->objection, (struct span){ 0 });
		return false;
	}
	if (is_outdated(state, peer, message) || (!state && peer->rsvp->recovery.is_learning))
		return false;
	if (!state)
		recovery_note_old_path(peer->rsvp);
	take(peer, state, message);
	return true;
}

/* Errors about objects that hold for one hop go no further. The Path is sent again without them. */
static bool hear_refusal(struct rsvp_peer *peer, struct state *state,
			 const struct rsvp_message *message)
{
	bool refuses_id = outbox_hear_refusal(peer, message);
	bool refuses_label = error_refuses_class(message->error.kind, CLASS_RECOVERY_LABEL);

	if (state && (refuses_id ? state->out.sent_id : refuses_label && state->recovery_label)) {
		if (refuses_label)
			state->recovery_label = 0;
		send_path(state, TRIGGER);
	}
	return refuses_id || refuses_label;
}

bool path_receive_error(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	bool asks_to_reroute = error_gravity(message->error.kind) == GRAVITY_REROUTE;
	struct state *state = state_find_echoed(peer->rsvp, &message->key);

	if (state && state->out.link != peer->link)
		state = NULL;
	if (hear_refusal(peer, state, message) || !state)
		return true;
	/* A later Resv takes these two kinds back, but may well follow a refused change. */
	if ((asks_to_reroute || message->error.flags & ERROR_STATE_REMOVED) &&
	    message_id_is_older(message->id, state->out.heard_id))
		return true;
	if (asks_to_reroute)
		state->suspicion_id = message->id;
	state_pass_error(state, &message->error, message);
	return true;
}

bool path_receive_tear(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	struct state *state = state_find(peer->rsvp, &message->key);

	if (is_outdated(state, peer, message))
		return false;
	if (state && state->in.link == peer->link)
		state_tear(state, message);
	return true;
}
