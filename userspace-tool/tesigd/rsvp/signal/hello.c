// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>

#include "hello.h"
#include "outage.h"
#include "outbox.h"
#include "recovery.h"

/* After one interval of quiet come this many requests, four to an interval: 3.5 intervals in all.
 * They are counted and not timed, so a daemon that was itself held up blames nobody.
 */
#define PROBES 10
#define PROBES_PER_INTERVAL 4
#define MOST_PROBES 100	 /* while only other messages come */
#define CALL_TIME SECOND /* for a neighbour that does not answer */
#define CALL_BACK_TIME 10
#define MAX_RECOVERY HOUR

struct hello_state {
	uint32_t instance;
	uint32_t far_instance; /* the last one heard, or 0 */
	bool is_alive;
	bool can_restart; /* and keep its entries */
	int quiet_probes, unanswered_probes;
	struct timer timer;
};

static void send_hello(struct rsvp_peer *peer, enum object_type type, uint32_t far_instance)
{
	bool recovers = recovery_goes_on(peer->rsvp);
	struct draft draft;

	draft_open(&draft, peer, RSVP_HELLO, NULL, NULL);
	put_long_object(&draft.body, type,
			(uint64_t)peer->hello_state->instance << 32 | far_instance);
	/* RFC 3473, 9.1: forwarding does not depend on how long a restart takes. */
	put_long_object(&draft.body, OBJECT_RESTART,
			(uint64_t)UINT32_MAX << 32 | (recovers ? peer->rsvp->recovery.time : 0));
	if (recovers)
		put_long_object(&draft.body, OBJECT_RESV_WANTED, RESV_WANTED_MARK);
	outbox_send(&draft, 0);
}

static void show_state(const struct rsvp_peer *peer, const char *state)
{
	peer->link->peer.neighbour->states[peer->rsvp->instance.index] = state;
}

static void set_silent(struct rsvp_peer *peer, bool is_silent)
{
	const struct link *link = peer->link;

	if (peer->is_silent != is_silent)
		router_log(link->router, "link %s: the neighbour %s", link->config.name,
			   is_silent ? "has stopped answering RSVP" : "answers RSVP again");
	peer->is_silent = is_silent;
	peer->hello_state->is_alive = !is_silent;
	show_state(peer, is_silent ? "silent" : "up");
	neighbour_set_silent(link->peer.neighbour, &peer->rsvp->instance, is_silent);
}

static void choose_instance(struct rsvp_peer *peer)
{
	uint32_t before = peer->hello_state->instance;

	while (!peer->hello_state->instance || peer->hello_state->instance == before)
		peer->hello_state->instance = router_random(peer->link->router);
}

/* RFC 3473, 9.3: a neighbour that can restart is waited for. RFC 3209, 5.3: any other is lost. */
static void lose(struct rsvp_peer *peer)
{
	struct hello_state *own = peer->hello_state;

	if (!own->is_alive)
		return;
	set_silent(peer, true);
	interfaces_poll_soon(peer->link->router, false);
	if (own->can_restart) {
		outage_suspect(peer);
		return;
	}
	choose_instance(peer);
	own->far_instance = 0;
	outage_cut(peer->rsvp, peer->link);
}

static void probe(void *context)
{
	struct rsvp_peer *peer = context;
	struct hello_state *own = peer->hello_state;
	uint32_t interval = rsvp_settings(peer->rsvp)->hello;

	if (own->is_alive &&
	    (own->quiet_probes++ == PROBES || own->unanswered_probes++ == MOST_PROBES))
		lose(peer);
	send_hello(peer, OBJECT_HELLO_REQUEST, own->is_alive ? own->far_instance : 0);
	timer_after(&own->timer, own->is_alive ? interval / PROBES_PER_INTERVAL : CALL_TIME);
}

void hello_open(struct rsvp_peer *peer)
{
	peer->hello_state = zeroed(1, sizeof(*peer->hello_state));
	choose_instance(peer);
	timer_init(&peer->hello_state->timer, &peer->link->router->clock, URGENT, probe, peer);
	timer_after(&peer->hello_state->timer, 0);
}

/* This judges nothing, since the router is not reading the answers. */
void hello_keep_alive(struct rsvp_peer *peer)
{
	if (peer->hello_state->is_alive)
		send_hello(peer, OBJECT_HELLO_REQUEST, peer->hello_state->far_instance);
}

void hello_close(struct rsvp_peer *peer)
{
	neighbour_forget(peer->link->peer.neighbour, &peer->rsvp->instance);
	timer_stop(&peer->hello_state->timer);
	free(peer->hello_state);
}

/* A neighbour need not send Hellos at all. */
void hello_note_life(struct rsvp_peer *peer)
{
	peer->hello_state->quiet_probes = 0;
	if (!peer->is_silent)
		show_state(peer, "up");
}

/* RFC 3473, 9.5.2: a recovery time of 0 says that its entries are gone. */
static void hear_of_restart(struct rsvp_peer *peer, const struct rsvp_message *hello)
{
	const struct link *link = peer->link;

	router_log(link->router, "link %s: the neighbour has restarted", link->config.name);
	if (hello->recovery)
		outage_recover(peer, hello->wants_resvs || rsvp_peer_is_legacy(peer));
	else
		outage_cut(peer->rsvp, link);
}

static void take(struct rsvp_peer *peer, const struct rsvp_message *hello)
{
	struct hello_state *own = peer->hello_state;
	bool restarted = own->far_instance && hello->instance != own->far_instance;
	uint32_t interval = rsvp_settings(peer->rsvp)->hello;
	bool returned = peer->is_silent;

	own->far_instance = hello->instance;
	own->can_restart = message_has(hello, PART_RESTART);
	own->quiet_probes = 0;
	own->unanswered_probes = 0;
	peer->recovers_until = rsvp_now(peer->rsvp) + MIN(hello->recovery, MAX_RECOVERY);
	peer->takes_recovery_label =
		hello->recovery && (hello->wants_resvs || peer->link->peer.is_foreign);
	/* The side that asks goes on asking, and the other only answers. */
	timer_after(&own->timer, interval + (hello->is_request ? interval / 8 : 0));
	if (!own->is_alive)
		set_silent(peer, false);
	if (restarted)
		hear_of_restart(peer, hello);
	else if (returned)
		outage_end(peer);
	if (returned)
		outbox_resume(peer);
}

static void call_back(struct hello_state *own)
{
	if (!own->is_alive)
		timer_within(&own->timer, CALL_BACK_TIME);
}

/* RFC 3209, 5.3. A request may carry the instance of an earlier run, but then shows no life. One
 * that carries none does not end a silence, since its sender may still not hear this router. One
 * that a host may have relayed counts only with this link's instance, as it may be another link's.
 */
bool hello_receive(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	struct hello_state *own = peer->hello_state;
	bool is_new = own->far_instance && message->instance != own->far_instance;
	bool reflects = message->far_instance == own->instance;
	bool counts = reflects || !message->may_be_relayed;

	if (counts && (!message->instance || (is_new && !own->can_restart) ||
		       (!reflects && !message->is_request)))
		lose(peer);
	else if (reflects || (counts && !message->far_instance && (is_new || !peer->is_silent)))
		take(peer, message);
	else
		call_back(own);
	if (message->is_request)
		send_hello(peer, OBJECT_HELLO_ACK, message->instance);
	return true;
}
