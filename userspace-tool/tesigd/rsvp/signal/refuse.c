// SPDX-License-Identifier: GPL-2.0
#include "refuse.h"
#include "outbox.h"
#include "tesigd/rsvp/wire/intserv.h"

/* RFC 2205, 3.1.7; RFC 3209, 4.3.6 */
void refuse_path(struct rsvp_peer *peer, const struct rsvp_message *path, uint32_t kind,
		 struct span explicit)
{
	struct rsvp_error error = rsvp_own_error(peer->rsvp, kind);
	struct draft draft;

	draft_open(&draft, peer, RSVP_PATH_ERR, &path->key, &path->hop);
	put_span(&draft.body, path->parts[PART_SESSION]);
	put_error(&draft.body, &error);
	if (explicit.size)
		put_object(&draft.body, OBJECT_EXPLICIT, explicit);
	put_span(&draft.body, path->parts[PART_SENDER]);
	put_span(&draft.body, path->parts[PART_TSPEC]);
	put_span(&draft.body, path->parts[PART_ADSPEC]);
	outbox_deliver(&draft);
}

/* RFC 2205, 3.1.8 */
void refuse_flow(struct rsvp_peer *peer, const struct rsvp_message *resv,
		 const struct rsvp_flow *flow, const struct rsvp_error *error)
{
	struct draft draft;

	draft_open(&draft, peer, RSVP_RESV_ERR, &flow->key, &resv->hop);
	put_span(&draft.body, resv->parts[PART_SESSION]);
	put_hop(&draft.body, &peer->link->local, peer->link->ifindex, 0);
	put_error(&draft.body, error);
	put_span(&draft.body, resv->parts[PART_STYLE]);
	put_span(&draft.body, flow->flowspec);
	put_span(&draft.body, flow->filter);
	outbox_deliver(&draft);
}

void refuse_stray(struct rsvp_peer *peer, const struct rsvp_flow *flow)
{
	struct draft draft;

	draft_open(&draft, peer, RSVP_PATH_TEAR, &flow->key, NULL);
	put_session(&draft.body, &flow->key.session);
	put_hop(&draft.body, &peer->link->local, peer->link->ifindex, 0);
	put_sender(&draft.body, OBJECT_SENDER, &flow->key);
	intserv_put_tspec(&draft.body, flow->bandwidth);
	intserv_put_new_adspec(&draft.body);
	outbox_deliver(&draft);
}
