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

struct greeter {
	uint32_t instance;
	uint32_t far_instance; /* the last one heard, or 0 */
	bool is_alive;
	bool can_restart; /* and keep its entries */
	int quiet_probes, unanswered_probes;
	struct timer timer;
};

static void greet(struct rsvp_peer *peer, enum object_type type, uint32_t far_instance)
{
	bool recovers = recovery_goes_on(peer->rsvp);
	struct draft draft;

	draft_open(&draft, peer, RSVP_HELLO, NULL, NULL);
	put_long_object(&draft.body, type, (uint64_t)peer->greeter->instance << 32 | far_instance);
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
	peer->greeter->is_alive = !is_silent;
	show_state(peer, is_silent ? "silent" : "up");
	neighbour_set_silent(link->peer.neighbour, &peer->rsvp->instance, is_silent);
}

static void choose_instance(struct rsvp_peer *peer)
{
	uint32_t before = peer->greeter->instance;

	while (!peer->greeter->instance || peer->greeter->instance == before)
		peer->greeter->instance = router_random(peer->link->router);
}

/* RFC 3473, 9.3: a neighbour that can restart is waited for. RFC 3209, 5.3: any other is lost. */
static void lose(struct rsvp_peer *peer)
{
	struct greeter *greeter = peer->greeter;

	if (!greeter->is_alive)
		return;
	set_silent(peer, true);
	interfaces_look(peer->link->router, false);
	if (greeter->can_restart) {
		outage_suspect(peer);
		return;
	}
	choose_instance(peer);
	greeter->far_instance = 0;
	outage_cut(peer->rsvp, peer->link);
}

static void probe(void *context)
{
	struct rsvp_peer *peer = context;
	struct greeter *greeter = peer->greeter;
	uint32_t interval = rsvp_settings(peer->rsvp)->hello;

	if (greeter->is_alive &&
	    (greeter->quiet_probes++ == PROBES || greeter->unanswered_probes++ == MOST_PROBES))
		lose(peer);
	greet(peer, OBJECT_HELLO_REQUEST, greeter->is_alive ? greeter->far_instance : 0);
	timer_after(&greeter->timer,
		    greeter->is_alive ? interval / PROBES_PER_INTERVAL : CALL_TIME);
}

void greeter_open(struct rsvp_peer *peer)
{
	peer->greeter = zeroed(1, sizeof(*peer->greeter));
	choose_instance(peer);
	timer_init(&peer->greeter->timer, &peer->link->router->clock, URGENT, probe, peer);
	timer_after(&peer->greeter->timer, 0);
}

void greeter_close(struct rsvp_peer *peer)
{
	neighbour_forget(peer->link->peer.neighbour, &peer->rsvp->instance);
	timer_stop(&peer->greeter->timer);
	free(peer->greeter);
}

/* A neighbour need not send Hellos at all. */
void greeter_note_life(struct rsvp_peer *peer)
{
	peer->greeter->quiet_probes = 0;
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
	struct greeter *greeter = peer->greeter;
	bool restarted = greeter->far_instance && hello->instance != greeter->far_instance;
	uint32_t interval = rsvp_settings(peer->rsvp)->hello;
	bool returned = peer->is_silent;

	greeter->far_instance = hello->instance;
	greeter->can_restart = message_has(hello, PART_RESTART);
	greeter->quiet_probes = 0;
	greeter->unanswered_probes = 0;
	peer->recovers_until = rsvp_now(peer->rsvp) + MIN(hello->recovery, MAX_RECOVERY);
	/* The side that asks goes on asking, and the other only answers. */
	timer_after(&greeter->timer, interval + (hello->is_request ? interval / 8 : 0));
	if (!greeter->is_alive)
		set_silent(peer, false);
	if (restarted)
		hear_of_restart(peer, hello);
	else if (returned)
		outage_end(peer);
	if (returned)
		outbox_resume(peer);
}

/* RFC 3209, 5.3. A request may carry the instance of an earlier run, but then shows no life. One
 * that carries none does not end a silence, since its sender may still not hear this router.
 */
bool hello_receive(struct rsvp_peer *peer, const struct rsvp_message *message)
{
	struct greeter *greeter = peer->greeter;
	bool is_new = greeter->far_instance && message->instance != greeter->far_instance;
	bool reflects = message->far_instance == greeter->instance;

	if (!message->instance || (is_new && !greeter->can_restart) ||
	    (!reflects && !message->is_request))
		lose(peer);
	else if (reflects || (!message->far_instance && (is_new || !peer->is_silent)))
		take(peer, message);
	else if (peer->is_silent)
		timer_within(&greeter->timer, CALL_BACK_TIME);
	if (message->is_request)
		greet(peer, OBJECT_HELLO_ACK, message->instance);
	return true;
}
