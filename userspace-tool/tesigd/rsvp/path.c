// SPDX-License-Identifier: GPL-2.0
/* Path, PathErr and PathTear (RFC 2205, 3.1; RFC 3209, 4). */
#include <net/ethernet.h>
#include <string.h>

#include "outbox.h"
#include "route.h"
#include "state.h"
#include "tesigd/restart.h"

/* Of the two routes together. What is kept for a path is bounded by this. */
#define MAX_ROUTE_BYTES 880

struct state *rsvp_signal(const struct rsvp_order *order, void *user, struct rsvp_error *error)
{
	struct link *out = link_find((int)order->route.hops->link.interface);
	uint8_t bytes[MAX_ROUTE_BYTES];
	struct buffer explicit = BUFFER(bytes);
	struct state *state = NULL;

	*error = (struct rsvp_error){ config.self.address, ERROR_NO_ROUTE };
	if (out && out->peer.id)
		state = state_admit(&order->key, out, order->bandwidth, &error->kind);
	if (!state)
		return NULL;
	state->user = user;
	state->l3pid = order->l3pid;
	snprintf(state->name, sizeof(state->name), "%s", order->name);
	route_put_explicit(&explicit, &order->route);
	span_keep(&state->explicit, buffer_span(&explicit));
	state->onward_size = explicit.size;
	state_send_path(state, true);
	return state;
}

bool rsvp_exists(const struct rsvp_key *key)
{
	return state_find(key);
}

const struct link *rsvp_first_link(const struct state *state)
{
	return state->out;
}

static void refuse(struct link *link, const struct rsvp_message *path, uint32_t kind)
{
	outbox_deliver(link, &(struct rsvp_message){ .type = RSVP_PATH_ERR,
						     .key = path->key,
						     .bandwidth = path->bandwidth,
						     .error = { config.self.address, kind } });
}

static bool keeps_its_terms(const struct state *state, const struct link *link,
			    const struct rsvp_message *path)
{
	return state->in == link && state->bandwidth == path->bandwidth &&
	       state->l3pid == path->l3pid;
}

static bool is_refresh(const struct state *state, const struct link *link,
		       const struct rsvp_message *path)
{
	return keeps_its_terms(state, link, path) && span_equal(state->explicit, path->explicit) &&
	       span_equal(state->path_record, path->recorded);
}

static uint32_t judge(const struct rsvp_message *path, struct onward *onward)
{
	if (path->objection)
		return path->objection;
	if (path->l3pid != ETHERTYPE_IPV6 && path->l3pid != ETHERTYPE_IP)
		return ERROR_BAD_L3PID;
	if (path->explicit.size + path->recorded.size > MAX_ROUTE_BYTES)
		return ERROR_BAD_ROUTE;
	return route_follow(path, onward);
}

/* Bandwidth is set aside now and not on the Resv, so two paths cannot both be promised the last. */
static struct state *take_on(struct state *state, struct link *link,
			     const struct rsvp_message *path)
{
	struct onward onward = { 0 };
	uint32_t error = judge(path, &onward);

	if (!error && onward.link == link)
		error = ERROR_LOOP;
	if (state && (error || state->out != onward.link || !keeps_its_terms(state, link, path))) {
		rsvp_tear(state);
		state = NULL;
	}
	if (!state && !error)
		state = state_admit(&path->key, onward.link, path->bandwidth, &error);
	if (!state) {
		refuse(link, path, error);
		return NULL;
	}
	outbox_withdraw(link, &path->key, RSVP_PATH_ERR);
	state->in = link;
	state->l3pid = path->l3pid;
	state->out_named = onward.named;
	state->onward_size = onward.rest.size;
	memcpy(state->name, path->name, sizeof(state->name));
	span_keep(&state->explicit, path->explicit);
	span_keep(&state->path_record, path->recorded);
	state_send_path(state, true);
	return state;
}

bool path_receive(struct link *link, const struct rsvp_message *path)
{
	struct state *state = state_find(&path->key);

	if (state && !state->in) {
		refuse(link, path, ERROR_LOOP);
		return true;
	}
	if (!state && restart_is_learning())
		return false;
	if (!state)
		restart_note_old_path();
	if (!state || !is_refresh(state, link, path))
		state = take_on(state, link, path);
	if (!state)
		return true;
	state->handle = path->handle;
	state->path_ends = state_end(path->refresh);
	state_schedule(state);
	/* One that wants an acknowledgement is news to its sender, which may have restarted. */
	if (!state->out && !state->in_label.number)
		state_bind(state);
	else if (path->wants_ack)
		state_send_resv(state, true);
	return true;
}

bool path_receive_error(struct link *link, const struct rsvp_message *message)
{
	struct state *state = state_find(&message->key);

	/* RFC 3209, 7.2: code 25 is only a notice. */
	if (state && state->out == link && message->error.kind >> 16 != 25)
		state_pass_error(state, &message->error);
	return true;
}

bool path_receive_tear(struct link *link, const struct rsvp_message *message)
{
	struct state *state = state_find(&message->key);

	if (state && state->in == link)
		rsvp_tear(state);
	return true;
}
