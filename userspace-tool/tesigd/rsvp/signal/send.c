// SPDX-License-Identifier: GPL-2.0
#include "send.h"
#include "outbox.h"
#include "route.h"
#include "tesigd/rsvp/wire/intserv.h"

/* The most that this router adds to what it has kept: RSVP_HOP, TIME_VALUES and RECOVERY_LABEL to a
 * Path, and SESSION, RSVP_HOP, TIME_VALUES, STYLE, FILTER_SPEC and LABEL to a Resv.
 */
#define PATH_ADDITIONS (36 + 8 + 8)
#define RESV_ADDITIONS (40 + 24 + 8 + 8 + 24 + 8)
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

/* Returns whether it went as a trigger. */
static bool dispatch(const struct draft *draft, enum occasion occasion, struct side *side)
{
	bool is_trigger = occasion == TRIGGER || side->has_news;

	side->has_news = false;
	if (is_trigger)
		side->sent_id = outbox_deliver(draft);
	else
		outbox_send(draft, side->sent_id);
	return is_trigger;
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
	dispatch(&draft, occasion, &state->out);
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

/* The tail answers its Path, and another router passes its Resv on. */
static void put_flowspec(struct draft *draft, const struct state *state)
{
	struct rsvp_message kept;

	message_read_kept(state->resv.size ? state->resv : state->path, &kept);
	if (state->resv.size)
		put_span(&draft->body, kept.parts[PART_FLOWSPEC]);
	else
		intserv_put_flowspec(&draft->body, kept.parts[PART_TSPEC]);
}

/* RFC 3209, 4.4.3: it has a record only while the Path has one. Returns whether that fits. */
static bool put_flow(struct draft *draft, const struct state *state)
{
	uint32_t label = state->in_label.number;
	struct rsvp_message path, resv;

	message_read_kept(state->path, &path);
	message_read_kept(state->resv, &resv);
	if (state->style == STYLE_FIXED_FILTER)
		put_flowspec(draft, state);
	put_sender(&draft->body, OBJECT_FILTER, &state->key);
	put_word_object(&draft->body, OBJECT_LABEL, label);
	if (!message_has(&path, PART_RECORDED) ||
	    (state->out.link && !message_has(&resv, PART_RECORDED)))
		return true;
	return put_record(draft, state, path.wishes & WANTS_LABELS_RECORDED ? label : 0,
			  resv.recorded);
}

static bool may_send_resv(const struct state *state)
{
	return state_is_reserved(state) && !state->awaits_path;
}

/* RFC 3209, 3.2 and 4.6.4: one Resv lists all of a session's senders from one previous hop. A
 * tesigd keeps each sender apart, and the first release refuses such a list. Returns how many.
 */
static int list_senders(struct state *state, struct state *senders[MAX_SENDERS])
{
	struct state *other;
	int count = 0;

	senders[0] = state;
	if (!state->in.link->peer.is_foreign)
		return 1;
	for (int i = 0; (other = state_of_session(state->rsvp, &state->key.session, i)); i++)
		if (other->in.link == state->in.link && may_send_resv(other) &&
		    other->style == state->style)
			senders[count++] = other;
	return count;
}

/* Returns whether they all fit, with their records. */
static bool put_flows(struct draft *draft, struct state **senders, int count)
{
	const struct state *largest = senders[0];
	bool fits = true;

	for (int i = 1; i < count; i++)
		if (senders[i]->bandwidth > largest->bandwidth)
			largest = senders[i];
	put_word_object(&draft->body, OBJECT_STYLE, largest->style);
	if (largest->style == STYLE_SHARED_EXPLICIT)
		put_flowspec(draft, largest);
	for (int i = 0; i < count; i++)
		fits &= put_flow(draft, senders[i]);
	return fits && !draft->body.full;
}

void send_resv(struct state *state, enum occasion occasion)
{
	struct state *senders[MAX_SENDERS];
	struct buffer before_flows;
	struct draft draft;
	bool is_trigger;
	int count;

	if (!may_send_resv(state) || !open_toward(&draft, state, state->in.link, RSVP_RESV))
		return;
	put_next_hop(&draft, state);
	put_word_object(&draft.body, OBJECT_TIME_VALUES, state->refresh);
	put_carried(&draft.body, state->resv);
	before_flows = draft.body;
	count = list_senders(state, senders);
	if (!put_flows(&draft, senders, count)) {
		draft.body = before_flows;
		senders[0] = state;
		count = 1;
		if (!put_flows(&draft, senders, count))
			give_notice(state, send_resv_error);
	}
	is_trigger = dispatch(&draft, occasion, &state->in);
	for (int i = 0; i < count; i++) {
		senders[i]->in.sent_id = state->in.sent_id;
		senders[i]->in.has_news &= !is_trigger;
		/* A Resv that may be news takes a suspicion back. */
		if (senders[i]->suspicion.kind &&
		    (is_trigger || !outbox_numbers_messages(draft.peer)))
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
	put_word_object(&draft->body, OBJECT_STYLE, state->style ?: STYLE_SHARED_EXPLICIT);
	put_flowspec(draft, state);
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
