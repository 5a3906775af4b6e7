// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>
#include <stdlib.h>
#include <string.h>

#include "lib/print.h"
#include "outbox.h"
#include "route.h"
#include "state.h"
#include "tesigd/base/names.h"
#include "tesigd/show.h"

#define MIN_REFRESH 200
#define MAX_REFRESH 3600000

static struct table states = TABLE(struct state, key);

struct state *state_find(const struct rsvp_key *key)
{
	return table_find(&states, key);
}

/* The senders of a session share one reservation on a link, the largest (RFC 3209, 2.5). */
static uint64_t shared_on(const struct link *link, const struct rsvp_session *session, int *senders)
{
	int place = table_place(&states, &(struct rsvp_key){ .session = *session });
	const struct state *state;
	uint64_t most = 0;

	for (*senders = 0; (state = table_at(&states, place++)); ++*senders) {
		if (memcmp(&state->key.session, session, sizeof(*session)) != 0)
			break;
		if (state->out == link && state->bandwidth > most)
			most = state->bandwidth;
	}
	return most;
}

/* RFC 2205, 3.7, with K = 3. */
int64_t state_end(uint32_t refresh)
{
	refresh = refresh < MIN_REFRESH ? MIN_REFRESH :
		  refresh > MAX_REFRESH ? MAX_REFRESH :
					  refresh;
	return loop_now() + refresh * 21LL / 4;
}

void state_schedule(struct state *state)
{
	timer_by(&state->timer, state->refresh_due);
	timer_by(&state->timer, state->path_ends);
	timer_by(&state->timer, state->resv_ends);
}

static void attend(void *context)
{
	struct state *state = context;
	int64_t now = loop_now();

	if (now >= state->path_ends) {
		rsvp_tear(state);
		return;
	}
	if (now >= state->refresh_due) {
		state->refresh_due = now + loop_jitter(config.rsvp_refresh);
		state_send_path(state, false);
		state_send_resv(state, false);
	}
	/* Either of the next two may remove the state. */
	state_schedule(state);
	if (now >= state->resv_ends)
		state_unreserve(state);
	else if (state->must_bind)
		state_bind(state);
}

static void bind_again(void *context)
{
	struct state *state = context;

	state->must_bind = true;
	timer_within(&state->timer, 0);
}

struct state *state_admit(const struct rsvp_key *key, struct link *out, uint64_t bandwidth,
			  uint32_t *error)
{
	int senders;
	uint64_t shared = shared_on(out, &key->session, &senders);
	uint64_t more = out && bandwidth > shared ? bandwidth - shared : 0;
	struct state *state;

	*error = senders >= MAX_SENDERS || states.items.count >= MAX_STATES ? ERROR_TOO_MANY : 0;
	if (more &&
	    !rate_fits(out->reserved + more, out->config.reservable, out->config.reservable))
		*error = ERROR_NO_BANDWIDTH;
	if (*error)
		return NULL;
	state = zeroed(1, sizeof(*state));
	*state = (struct state){
		.key = *key,
		.out = out,
		.bandwidth = bandwidth,
		.in_label = { .disturbed = bind_again, .context = state },
		.refresh_due = loop_now() + loop_jitter(config.rsvp_refresh),
		.path_ends = NEVER,
		.resv_ends = NEVER,
	};
	timer_init_bulk(&state->timer, attend, state);
	state_schedule(state);
	table_add(&states, state);
	if (more) {
		out->reserved += more;
		link_announce(out, LINK_CHANGED);
	}
	return state;
}

static void deliver(const struct state *state, enum rsvp_type type, struct link *link)
{
	struct rsvp_message message = state_message(state, type, link);

	outbox_deliver(link, &message);
}

void rsvp_tear(struct state *state)
{
	struct link *out = state->out;
	uint64_t shared;
	int senders;

	table_remove(&states, state);
	label_release(&state->in_label);
	if (state->in)
		outbox_withdraw(state->in, &state->key, RSVP_RESV);
	if (out)
		deliver(state, RSVP_PATH_TEAR, out);
	shared = shared_on(out, &state->key.session, &senders);
	if (out && state->bandwidth > shared) {
		out->reserved -= state->bandwidth - shared;
		link_announce(out, LINK_CHANGED);
	}
	timer_free(&state->timer);
	free((void *)state->explicit.at);
	free((void *)state->path_record.at);
	free((void *)state->resv_record.at);
	free(state);
}

struct rsvp_message state_message(const struct state *state, enum rsvp_type type,
				  const struct link *link)
{
	return (struct rsvp_message){
		.type = type,
		.key = state->key,
		.hop = link->local,
		.handle = link == state->out ? (uint32_t)link->ifindex : state->handle,
		.refresh = config.rsvp_refresh,
		.bandwidth = state->bandwidth,
		.l3pid = state->l3pid,
		.label = state->in_label.number,
	};
}

void state_send_path(const struct state *state, bool reliably)
{
	uint8_t bytes[RSVP_MAX_BODY];
	struct buffer record = BUFFER(bytes);
	struct rsvp_message path;

	if (!state->out)
		return;
	path = state_message(state, RSVP_PATH, state->out);
	memcpy(path.name, state->name, sizeof(path.name));
	path.explicit = state->explicit;
	get_span(&path.explicit, state->explicit.size - state->onward_size);
	if (!state->in || state->path_record.size)
		route_record(&record, 0, NULL, state->path_record);
	path.recorded = buffer_span(&record);
	(reliably ? outbox_deliver : outbox_send)(state->out, &path);
}

static void send_error(const struct state *state, const struct rsvp_error *error)
{
	struct rsvp_message message = state_message(state, RSVP_PATH_ERR, state->in);

	message.error = *error;
	outbox_deliver(state->in, &message);
}

void state_send_resv(const struct state *state, bool reliably)
{
	uint8_t bytes[RSVP_MAX_BODY];
	struct buffer record = BUFFER(bytes);
	struct rsvp_message resv;

	if (!state->in || !state->in_label.number)
		return;
	resv = state_message(state, RSVP_RESV, state->in);
	if (state->out ? state->resv_record.size : state->path_record.size)
		route_record(&record, resv.label, state->out_named ? state->out : NULL,
			     state->resv_record);
	resv.recorded = buffer_span(&record);
	(reliably ? outbox_deliver : outbox_send)(state->in, &resv);
	/* That Resv takes the doubt back. */
	if (reliably && state->doubt.kind)
		send_error(state, &state->doubt);
}

void state_pass_error(struct state *state, const struct rsvp_error *error)
{
	if (error->kind == ERROR_REROUTE)
		state->doubt = *error;
	if (!state->in) {
		(error->kind == ERROR_REROUTE ? rsvp_head.doubted : rsvp_head.failed)(state->user,
										      error);
		return;
	}
	send_error(state, error);
}

void state_fail(struct state *state, uint32_t kind)
{
	bool is_head = !state->in;

	state_pass_error(state, &(struct rsvp_error){ config.self.address, kind });
	if (!is_head)
		rsvp_tear(state);
}

/* The tail pops, and not the router before, so that the packet arrives as it was sent. */
void state_bind(struct state *state)
{
	struct next_hop hop = { .op = state->l3pid == ETHERTYPE_IP ? TEPLANE_OP_DECAP :
								     TEPLANE_OP_POP };

	state->must_bind = false;
	if (state->out)
		hop = (struct next_hop){ .op = TEPLANE_OP_SWAP,
					 .label = state->out_label,
					 .ifindex = state->out->ifindex,
					 .via = state->out->peer.address };
	if (label_bind(&state->in_label, &hop))
		state_send_resv(state, true);
	else
		state_fail(state, ERROR_NO_LABEL);
}

void state_unreserve(struct state *state)
{
	state->out_label = 0;
	state->must_bind = false;
	state->resv_ends = NEVER;
	if (!state->in) {
		rsvp_head.failed(state->user, NULL);
		return;
	}
	label_release(&state->in_label);
	deliver(state, RSVP_RESV_TEAR, state->in);
}

void states_cut(struct link *link)
{
	struct state *state;

	table_for_each_safe(state, &states) {
		if (state->in == link)
			rsvp_tear(state);
		else if (state->out == link)
			state_fail(state, ERROR_NO_ROUTE);
	}
}

void states_doubt(struct link *link)
{
	struct state *state;

	table_for_each(state, &states)
		if (state->out == link)
			state_pass_error(
				state, &(struct rsvp_error){ config.self.address, ERROR_REROUTE });
}

void states_repeat(struct link *link, int64_t deadline)
{
	struct state *state;

	table_for_each(state, &states) {
		if (state->in == link) {
			if (deadline != NEVER)
				state->path_ends = deadline;
			state_send_resv(state, true);
		} else if (state->out == link) {
			if (state->out_label && deadline != NEVER)
				state->resv_ends = deadline;
			state_send_path(state, true);
		}
		state_schedule(state);
	}
}

static void show_side(const char *link_key, const char *label_key, const struct link *link,
		      uint32_t label)
{
	if (link)
		print_name(PRINT_KEYED, link_key, link->config.name);
	if (label)
		print_number(PRINT_KEYED, label_key, label);
}

void rsvp_show(void)
{
	const struct state *state;

	table_for_each(state, &states) {
		if (!state->in)
			continue;
		print_entry_begin();
		show_foreign("name", state->name);
		print_string(PRINT_KEYED, "from", address_name(&state->key.head));
		print_string(PRINT_KEYED, "to", address_name(&state->key.session.tail));
		show_rate("bandwidth", state->bandwidth);
		show_side("iif", "label", state->in, state->in_label.number);
		show_side("dev", "swap", state->out, state->out_label);
		print_entry_end();
	}
}
