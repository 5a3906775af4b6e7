// SPDX-License-Identifier: GPL-2.0
#include "outage.h"
#include "life.h"
#include "outbox.h"
#include "send.h"

void outage_cut(struct rsvp *rsvp, const struct link *link)
{
	struct state *state;

	table_for_each_safe(state, &rsvp->states)
		if (state->in.link == link || state->out.link == link)
			state_fail(state, ERROR_NO_ROUTE);
}

void outage_suspect(struct rsvp_peer *peer)
{
	struct rsvp_error error = rsvp_own_error(peer->rsvp, ERROR_REROUTE);
	struct state *state;

	table_for_each(state, &peer->rsvp->states)
		if (state->out.link == peer->link)
			state_pass_error(state, &error, NULL);
}

void outage_end(struct rsvp_peer *peer)
{
	struct state *state;

	table_for_each(state, &peer->rsvp->states) {
		if (state->in.link == peer->link)
			send_resv(state, TRIGGER);
		else if (state->out.link == peer->link)
			send_path(state, TRIGGER);
	}
}

static bool starts_at(const struct state *state, const struct link *link)
{
	struct prefix head = { state->key.head, HOST_PREFIX };

	return ted_router_is_in(link->router->ted, link->peer.id, &head);
}

void outage_recover(struct rsvp_peer *peer, bool wants_resvs)
{
	struct state *state;

	table_for_each(state, &peer->rsvp->states) {
		if (state->in.link == peer->link) {
			state_end_at(state, &state->in, peer->recovers_until);
			state->awaits_path = !wants_resvs || !starts_at(state, peer->link);
			outbox_withdraw(peer, &state->key, RSVP_RESV, GRAVITY_FAILURE);
			send_resv(state, TRIGGER);
		} else if (state->out.link == peer->link) {
			if (state->out_label) {
				state_end_at(state, &state->out, peer->recovers_until);
				state->recovery_label =
					peer->takes_recovery_label ? state->out_label : 0;
			}
			send_path(state, TRIGGER);
		}
	}
}
