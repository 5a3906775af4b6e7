// SPDX-License-Identifier: GPL-2.0
#include "send.h"
#include "outbox.h"
#include "route.h"
#include "tesigd/rsvp/wire/intserv.h"

/* The most that this router adds to what it has kept: RSVP_HOP, TIME_VALUES and RECOVERY_LABEL to a
 * Path, and SESSION, RSVP_HOP, TIME_VALUES, FILTER_SPEC and LABEL to a Resv.
 */
#define PATH_ADDITIONS (36 + 8 + 8)
#define RESV_ADDITIONS (40 + 24 + 8 + 24 + 8)
#define NOTICE_TIME (15 * SECOND)

static bool open_toward(struct draft *draft, const struct state *state, struct link *link,
			enum rsvp_type type)
{
	const struct in6_addr *hop = link == state->in.link ? &state->in.hop : &state->out.hop;
	struct rsvp_peer *peer = rsvp_peer(state->rsvp, link);

	if (!peer)
		return false;
	draft_open(draft, peer, type, &state->key, address_is_set(hop) ? hop : NULL);
	put_session(&draft->body, &state->key.session);
	return true;
}

/* No tesigd needs to be told which link a message came by, and the first release refuses that. */
static void put_previous_hop(struct draft *draft, const struct state *state)
{
	const struct link *link = draft->peer->link;
	bool names_link = state->out_is_named && link->peer.is_foreign;

	put_hop(&draft->body, &link->local, link->ifindex,
		names_link ? router_self(link->router)->router_id : 0);
}

static void put_next_hop(struct draft *draft, const struct state *state)
{
	put_hop(&draft->body, &draft->peer->link->local, state->handle, 0);
}

static void put_carried_from(struct draft *draft, const struct rsvp_message *cause)
{
	if (cause)
		put_carried(&draft->body, cause->objects);
}

static void put_sender_descriptor(struct draft *draft, const struct rsvp_message *path)
{
	const struct link *link = draft->peer->link;

	put_sender(&draft->body, OBJECT_SENDER, &draft->key);
	put_span(&draft->body, path->parts[PART_TSPEC]);
	if (draft->type == RSVP_PATH_ERR)
		put_span(&draft->body, path->parts[PART_ADSPEC]);
	else
		intserv_put_adspec(&draft->body, path->parts[PART_ADSPEC], link->config.bandwidth,
				   link_mtu(link));
}

/* RFC 3209, 4.4.3: a record that has grown too long is dropped. Returns whether it fits. */
static bool put_record(struct draft *draft, const struct state *state, uint32_t label,
		       struct span rest)
{
	struct buffer before = draft->body;

	route_put_record(&draft->body, rsvp_router(state->rsvp), label,
			 state->out_is_named ? state->out.link : NULL, rest);
	if (!draft->body.full)
		return true;
	draft->body = before;
	return false;
}

static void give_notice(struct state *state, typeof(send_path_error) *send)
{
	struct rsvp_error notice = rsvp_own_error(state->rsvp, NOTICE_RECORD_TOO_LARGE);

	if (rsvp_now(state->rsvp) < state->next_notice)
		return;
	state->next_notice = rsvp_now(state->rsvp) + NOTICE_TIME;
	send(state, &notice, NULL);
}

static void dispatch(const struct draft *draft, enum occasion occasion, uint64_t *id)
{
	if (occasion == TRIGGER)
		*id = outbox_deliver(draft);
	else
		outbox_send(draft, *id);
}

void send_path(struct state *state, enum occasion occasion)
{
	struct rsvp_message path;
	struct draft draft;

	if (!open_toward(&draft, state, state->out.link, RSVP_PATH))
		return;
	message_read_kept(state->path, &path);
	put_previous_hop(&draft, state);
	put_word_object(&draft.body, OBJECT_TIME_VALUES, state->refresh);
	if (state->onward.size)
		put_object(&draft.body, OBJECT_EXPLICIT, state->onward);
	put_word_object(&draft.body, OBJECT_LABEL_REQUEST, state->l3pid);
	put_span(&draft.body, path.parts[PART_ATTRIBUTE]);
	put_carried(&draft.body, state->path);
	put_sender_descriptor(&draft, &path);
	if (state->recovery_label)
		draft.body.room -= sizeof(uint64_t);
	if (message_has(&path, PART_RECORDED) && !state->omits_record &&
	    !put_record(&draft, state, 0, path.recorded))
		give_notice(state, send_path_error);
	if (state->recovery_label) {
		draft.body.room += sizeof(uint64_t);
		put_word_object(&draft.body, OBJECT_RECOVERY_LABEL, state->recovery_label);
	}
	dispatch(&draft, occasion, &state->out.sent_id);
}

bool send_path_fits(const struct link *link, const struct rsvp_message *path, size_t onward_size)
{
	size_t size = path->objects.size - path->explicit.size - path->parts[PART_RECORDED].size;

	return size + onward_size + PATH_ADDITIONS <= outbox_room(link);
}

bool send_resv_fits(const struct link *link, struct span kept, const struct rsvp_flow *flow)
{
	return kept.size - flow->record.size + RESV_ADDITIONS <= outbox_room(link);
}

/* What a Resv is made of. The tail answers its Path, and another router passes its Resv on. */
struct reservation {
	struct rsvp_message path, resv;
	uint32_t style;
};

static void read_reservation(const struct state *state, struct reservation *reservation)
{
	message_read_kept(state->path, &reservation->path);
	message_read_kept(state->resv, &reservation->resv);
	reservation->style = state->style	   ?:
				     state->shares ? STYLE_SHARED_EXPLICIT :
						     STYLE_FIXED_FILTER;
}

static void put_style_and_flowspec(struct draft *draft, const struct reservation *reservation)
{
	put_word_object(&draft->body, OBJECT_STYLE, reservation->style);
	if (message_has(&reservation->resv, PART_FLOWSPEC))
		put_span(&draft->body, reservation->resv.parts[PART_FLOWSPEC]);
	else
		intserv_put_flowspec(&draft->body, reservation->path.parts[PART_TSPEC]);
}

/* RFC 3209, 4.4.3: it has a record only while the Path has one. Returns whether that fits. */
static bool put_flow(struct draft *draft, const struct state *state)
{
	uint32_t label = state->in_label.number;
	struct reservation own;

	read_reservation(state, &own);
	put_sender(&draft->body, OBJECT_FILTER, &state->key);
	put_word_object(&draft->body, OBJECT_LABEL, label);
	if (!message_has(&own.path, PART_RECORDED) ||
	    (state->out.link && !message_has(&own.resv, PART_RECORDED)))
		return true;
	return put_record(draft, state, own.path.wishes & WANTS_LABELS_RECORDED ? label : 0,
			  own.resv.recorded);
}

static bool may_send_resv(const struct state *state)
{
	return state_is_reserved(state) && !state->awaits_path;
}

static bool is_shared_explicit(const struct state *state)
{
	return state->style ? state->style == STYLE_SHARED_EXPLICIT : state->shares;
}

/* RFC 3209, 4.6.4: one Resv lists all the senders that share a reservation from one previous hop.
 * A tesigd keeps each sender apart, and the first release refuses such a list. Returns how many.
 */
static int list_senders(struct state *state, struct state *senders[MAX_SENDERS])
{
	struct state *other;
	int count = 1;

	senders[0] = state;
	if (!state->in.link->peer.is_foreign || !is_shared_explicit(state))
		return count;
	for (int i = 0; (other = state_of_session(state->rsvp, &state->key.session, i)); i++)
		if (other != state && other->in.link == state->in.link && may_send_resv(other) &&
		    is_shared_explicit(other))
			senders[count++] = other;
	return count;
}

/* Returns how many of them fit, which is at least the first. */
static int put_flows(struct draft *draft, struct state **senders, int count)
{
	if (!put_flow(draft, senders[0]))
		give_notice(senders[0], send_resv_error);
	for (int i = 1; i < count; i++) {
		struct buffer before = draft->body;

		put_flow(draft, senders[i]);
		if (draft->body.full) {
			draft->body = before;
			return i;
		}
	}
	return count;
}

void send_resv(struct state *state, enum occasion occasion)
{
	struct state *senders[MAX_SENDERS], *largest = state;
	struct reservation reservation;
	struct draft draft;
	int count;

	if (!may_send_resv(state) || !open_toward(&draft, state, state->in.link, RSVP_RESV))
		return;
	count = list_senders(state, senders);
	for (int i = 1; i < count; i++)
		if (senders[i]->bandwidth > largest->bandwidth)
			largest = senders[i];
	read_reservation(largest, &reservation);
	put_next_hop(&draft, state);
	put_word_object(&draft.body, OBJECT_TIME_VALUES, state->refresh);
	put_carried(&draft.body, state->resv);
	put_style_and_flowspec(&draft, &reservation);
	count = put_flows(&draft, senders, count);
	dispatch(&draft, occasion, &state->in.sent_id);
	for (int i = 0; i < count; i++) {
		senders[i]->in.sent_id = state->in.sent_id;
		/* A Resv that may be news takes a suspicion back. */
		if (senders[i]->suspicion.kind &&
		    (occasion == TRIGGER || !outbox_numbers_messages(draft.peer)))
			send_path_error(senders[i], &senders[i]->suspicion, NULL);
	}
}

void send_path_tear(const struct state *state, struct link *link, const struct rsvp_message *cause)
{
	struct rsvp_message path;
	struct draft draft;

	if (!open_toward(&draft, state, link, RSVP_PATH_TEAR))
		return;
	message_read_kept(state->path, &path);
	put_previous_hop(&draft, state);
	put_carried_from(&draft, cause);
	put_sender_descriptor(&draft, &path);
	outbox_deliver(&draft);
}

static void put_flow_without_label(struct draft *draft, const struct state *state)
{
	struct reservation reservation;

	read_reservation(state, &reservation);
	put_style_and_flowspec(draft, &reservation);
	put_sender(&draft->body, OBJECT_FILTER, &state->key);
}

void send_resv_tear(const struct state *state, const struct rsvp_message *cause)
{
	struct draft draft;

	if (!open_toward(&draft, state, state->in.link, RSVP_RESV_TEAR))
		return;
	put_next_hop(&draft, state);
	put_carried_from(&draft, cause);
	put_flow_without_label(&draft, state);
	outbox_deliver(&draft);
}

/* The first release knows only the ERROR_SPEC that names no interface. */
static void put_error_of(struct draft *draft, const struct rsvp_error *error,
			 const struct rsvp_message *cause)
{
	draft->gravity = error_gravity(error->kind);
	if (cause && !rsvp_peer_is_legacy(draft->peer))
		put_span(&draft->body, cause->parts[PART_ERROR]);
	else
		put_error(&draft->body, error);
	put_carried_from(draft, cause);
}

void send_path_error(const struct state *state, const struct rsvp_error *error,
		     const struct rsvp_message *cause)
{
	struct rsvp_message path;
	struct draft draft;

	if (!open_toward(&draft, state, state->in.link, RSVP_PATH_ERR))
		return;
	message_read_kept(state->path, &path);
	put_error_of(&draft, error, cause);
	if (cause)
		put_span(&draft.body, cause->parts[PART_EXPLICIT]);
	put_sender_descriptor(&draft, cause && message_has(cause, PART_TSPEC) ? cause : &path);
	outbox_deliver(&draft);
}

void send_resv_error(const struct state *state, const struct rsvp_error *error,
		     const struct rsvp_message *cause)
{
	struct draft draft;

	if (!open_toward(&draft, state, state->out.link, RSVP_RESV_ERR))
		return;
	put_previous_hop(&draft, state);
	put_error_of(&draft, error, cause);
	put_flow_without_label(&draft, state);
	outbox_deliver(&draft);
}
