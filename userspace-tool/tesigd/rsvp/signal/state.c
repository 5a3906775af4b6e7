// SPDX-License-Identifier: GPL-2.0
#include "state.h"
#include "lib/print.h"
#include "tesigd/base/names.h"
#include "tesigd/core/show.h"

struct state *state_find(const struct rsvp *rsvp, const struct rsvp_key *key)
{
	return table_find(&rsvp->states, key);
}

struct state *state_find_echoed(const struct rsvp *rsvp, const struct rsvp_key *key)
{
	const size_t known = offsetof(struct rsvp_session, extended) + SHORT_EXTENDED_SIZE;
	struct state *state = state_find(rsvp, key);
	struct rsvp_key first = { 0 };
	int place;

	if (state || !key->session.is_short)
		return state;
	memcpy(&first.session, &key->session, known);
	place = table_place(&rsvp->states, &first);
	while ((state = table_at(&rsvp->states, place++)) && !memcmp(&state->key, key, known))
		if (state->key.session.tunnel == key->session.tunnel &&
		    state->key.lsp_id == key->lsp_id && address_equal(&state->key.head, &key->head))
			return state;
	return NULL;
}

struct state *state_of_session(const struct rsvp *rsvp, const struct rsvp_session *session,
			       int index)
{
	int first = table_place(&rsvp->states, &(struct rsvp_key){ .session = *session });
	struct state *state = table_at(&rsvp->states, first + index);

	return state && !memcmp(&state->key.session, session, sizeof(*session)) ? state : NULL;
}

/* What the session holds on @link, with @bandwidth for @state. Senders that share need only the
 * largest of their reservations (RFC 3209, 2.5).
 */
static uint64_t held_with(const struct state *state, const struct link *link, uint64_t bandwidth,
			  bool shares)
{
	uint64_t shared = shares ? bandwidth : 0, distinct = shares ? 0 : bandwidth;
	const struct state *other;

	for (int i = 0; (other = state_of_session(state->rsvp, &state->key.session, i)); i++) {
		if (other == state || other->out.link != link)
			continue;
		if (!other->shares)
			distinct += other->bandwidth;
		else if (other->bandwidth > shared)
			shared = other->bandwidth;
	}
	return shared + distinct;
}

static bool hold_on(const struct state *state, struct link *link, uint64_t bandwidth, bool shares)
{
	uint64_t own = link == state->out.link ? state->bandwidth : 0, before, after;

	if (!link)
		return true;
	before = held_with(state, link, own, state->shares);
	after = held_with(state, link, bandwidth, shares);
	if (after < before)
		ted_note_release(link->router->ted);
	return link_reserve(link, before, after);
}

bool state_hold(struct state *state, struct link *out, uint64_t bandwidth, bool shares)
{
	if (!hold_on(state, out, bandwidth, shares))
		return false;
	if (out != state->out.link)
		hold_on(state, state->out.link, 0, false);
	state->out.link = out;
	state->bandwidth = bandwidth;
	state->shares = shares;
	return true;
}

static void show_side(const char *link_key, const char *label_key, const struct link *link,
		      uint32_t label)
{
	if (link)
		print_name(PRINT_KEYED, link_key, link->config.name);
	if (label)
		print_number(PRINT_KEYED, label_key, label);
}

bool states_show_next(const struct rsvp *rsvp, struct cursor *cursor)
{
	int place = cursor_place(cursor, &rsvp->states);
	const struct state *state;
	struct rsvp_message path;

	while ((state = table_at(&rsvp->states, place)) && !state->in.link)
		place++;
	cursor_move(cursor, &rsvp->states, place);
	if (!state)
		return false;
	message_read_kept(state->path, &path);
	print_entry_begin();
	show_foreign("name", path.name);
	print_string(PRINT_KEYED, "from", address_name(&state->key.head));
	print_string(PRINT_KEYED, "to", address_name(&state->key.session.tail));
	show_rate("bandwidth", state->bandwidth);
	show_side("iif", "label", state->in.link, state->in_label.number);
	show_side("dev", "swap", state->out.link, state->out_label);
	print_entry_end();
	return true;
}
