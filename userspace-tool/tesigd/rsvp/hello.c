// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>

#include "hello.h"
#include "outbox.h"
#include "state.h"

/* After one interval of quiet come this many requests, four to an interval: 3.5 intervals in all.
 * They are counted and not timed, so a daemon that was itself held up blames nobody.
 */
#define PROBES 10
#define PROBES_PER_INTERVAL 4
#define CALL_TIME 1000 /* for a neighbour that does not answer */
#define MAX_RECOVERY 3600000

struct greeter {
	struct link *link;
	uint32_t instance, far_instance;
	int probes;
	bool alive;
	struct timer timer;
};

static struct greeter greeters[LINK_SLOTS];

static void greet(const struct greeter *greeter, bool is_request)
{
	outbox_send(greeter->link, &(struct rsvp_message){ .type = RSVP_HELLO,
							   .is_request = is_request,
							   .instance = greeter->instance,
							   .far_instance = greeter->far_instance,
							   .recovery = config.rsvp_recovery });
}

static void set_alive(struct greeter *greeter, bool alive)
{
	struct link *link = greeter->link;

	if (link->peer.silent || !alive)
		report("link %s: the neighbour %s", link->config.name,
		       alive ? "answers RSVP again" : "has stopped answering RSVP");
	greeter->alive = alive;
	link->peer.silent = !alive;
	link->peer.rsvp = alive ? "up" : "silent";
	link_announce(link, LINK_CHANGED);
}

static void probe(void *context)
{
	struct greeter *greeter = context;

	if (greeter->alive && greeter->probes++ == PROBES) {
		set_alive(greeter, false);
		states_doubt(greeter->link);
		links_look(false);
	}
	greet(greeter, true);
	timer_after(&greeter->timer,
		    greeter->alive ? config.rsvp_hello / PROBES_PER_INTERVAL : CALL_TIME);
}

void greeter_open(struct link *link)
{
	struct greeter *greeter = &greeters[link->slot];

	*greeter = (struct greeter){ .link = link, .instance = random() + 1 };
	link->peer.silent = false;
	link->peer.rsvp = NULL;
	timer_init(&greeter->timer, probe, greeter);
	timer_after(&greeter->timer, 0);
}

void greeter_close(struct link *link)
{
	timer_free(&greeters[link->slot].timer);
}

void greeter_note_life(struct link *link)
{
	greeters[link->slot].probes = 0;
}

void greeter_receive(struct link *link, const struct rsvp_message *message)
{
	struct greeter *greeter = &greeters[link->slot];
	bool restarted = greeter->far_instance && message->instance != greeter->far_instance;
	bool returned = link->peer.silent;

	if (!message->instance)
		return;
	greeter->far_instance = message->instance;
	if (message->is_request)
		greet(greeter, false);
	/* The side that asks goes on asking, and the other only answers. */
	timer_after(&greeter->timer,
		    config.rsvp_hello + config.rsvp_hello / 8 * message->is_request);
	if (!greeter->alive)
		set_alive(greeter, true);
	if (restarted)
		report("link %s: the neighbour has restarted", link->config.name);
	if (restarted || returned)
		states_repeat(link, restarted ? loop_now() + MIN(message->recovery, MAX_RECOVERY) :
						NEVER);
}
