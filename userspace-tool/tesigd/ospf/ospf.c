// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "ack.h"
#include "adjacency.h"
#include "age.h"
#include "exchange.h"
#include "hello.h"
#include "origin.h"
#include "ospf.h"
#include "request.h"
#include "settings.h"
#include "state.h"
#include "te.h"
#include "tesigd/base/container.h"
#include "tesigd/core/socket.h"
#include "tesigd/core/ted.h"
#include "update.h"

static packet_handler *const handlers[PACKET_TYPES] = {
	[HELLO] = ospf_hello_receive, [DESCRIPTION] = exchange_receive,
	[REQUEST] = request_receive,  [UPDATE] = update_receive,
	[ACK] = ack_receive,
};

static struct ospf *ospf_of(struct instance *instance)
{
	return container_of(instance, struct ospf, instance);
}

/* RFC 7166 4.6: each type has its own count, since a router may send some ahead of others. */
static bool is_fresh(struct adjacency *adjacency, const struct packet *packet)
{
	uint64_t *last = &adjacency->signed_sequence[packet->type];

	if (ospf_config(adjacency->ospf)->keys.count && *last && packet->sequence <= *last) {
		link_complain(adjacency->link,
			      "an OSPF packet is a replay, or the neighbour's clock was put back");
		return false;
	}
	*last = packet->sequence;
	return true;
}

static bool is_expected(struct adjacency *adjacency, const struct packet *packet)
{
	const struct peer *peer = &adjacency->link->peer;
	bool same_id = packet->router == peer->id;

	if (adjacency->state == OSPF_DOWN)
		return packet->type == HELLO;
	if (!same_id && !address_equal(&packet->src, &peer->neighbour->address)) {
		link_complain(adjacency->link,
			      "a third router speaks OSPF here; the link must be point-to-point");
		return false;
	}
	if (!is_fresh(adjacency, packet))
		return false;
	/* RFC 2328 10.7, 13, 13.7 */
	return packet->type == HELLO ||
	       (same_id && (packet->type == DESCRIPTION || adjacency->state >= OSPF_EXCHANGE));
}

static void receive(struct instance *instance, const struct datagram *datagram)
{
	struct adjacency *adjacency = link_on(datagram->interface)->of[instance->index];
	struct packet packet;
	const char *fault;

	if (!packet_read(adjacency, datagram, &packet) || !is_expected(adjacency, &packet))
		return;
	fault = handlers[packet.type](adjacency, &packet);
	if (fault)
		adjacency_reset(adjacency, OSPF_EXSTART, fault);
	/* A first Hello has only now made its sender the neighbour. */
	if (adjacency->state != OSPF_DOWN)
		adjacency->signed_sequence[packet.type] = packet.sequence;
}

static void listen_on(struct ospf *ospf, struct link *link)
{
	struct socket *socket = ospf->instance.sockets;

	socket_hear(socket, link->user.interface, link->up);
	socket_join(socket, link->user.interface, link->ifindex, &all_spf_routers, link->up);
}

static struct adjacency *add(struct ospf *ospf, struct link *link)
{
	struct adjacency *adjacency = zeroed(1, sizeof(*adjacency));

	adjacency->ospf = ospf;
	adjacency->link = link;
	adjacency_init(adjacency);
	ospf_hello_start(adjacency);
	listen_on(ospf, link);
	return adjacency;
}

static void drop(struct adjacency *adjacency)
{
	ospf_hello_stop(adjacency);
	listen_on(adjacency->ospf, adjacency->link);
	lsdb_forget(adjacency->ospf, adjacency->link);
	free(adjacency);
}

static void follow(struct adjacency *adjacency)
{
	const struct link *link = adjacency->link;

	if (adjacency->adjacent != link->peer.adjacent || adjacency->silent != link->silent)
		ted_changed(link->router->ted);
	adjacency->adjacent = link->peer.adjacent;
	adjacency->silent = link->silent;
}

static void hear_of_link(struct instance *instance, struct link *link, enum link_event event)
{
	struct adjacency *adjacency = link->of[instance->index];
	struct ospf *ospf = ospf_of(instance);

	ospf_review_own_lsas(ospf);
	if (event != LINK_CHANGED)
		ted_changed(link->router->ted);
	if (event == LINK_UP) {
		link->of[instance->index] = add(ospf, link);
	} else if (event == LINK_DOWN) {
		link->of[instance->index] = NULL;
		drop(adjacency);
	} else if (event == LINK_PEER_GONE) {
		if (!link->up)
			adjacency_reset(adjacency, OSPF_DOWN, "the link is down");
		neighbour_forget(link->peer.neighbour, instance);
	} else {
		follow(adjacency);
	}
}

/* A reload may have shortened the interval, or added the first key (RFC 2328 10.8). */
static void configure(struct instance *instance)
{
	struct ospf *ospf = ospf_of(instance);
	struct adjacency *adjacency;

	adjacencies_for_each(adjacency, ospf) {
		state_schedule_hello(adjacency, false);
		if ((adjacency->state == OSPF_EXSTART || adjacency->state == OSPF_EXCHANGE) &&
		    adjacency->exchange.options != packet_options(ospf))
			adjacency_reset(adjacency, OSPF_EXSTART, "the options have changed");
	}
}

static void keep_alive(struct instance *instance)
{
	struct adjacency *adjacency;

	adjacencies_for_each(adjacency, ospf_of(instance))
		ospf_hello_send_if_due(adjacency);
}

static void start(struct instance *instance)
{
	struct ospf *ospf = ospf_of(instance);

	ospf->lsdb = (struct table)TABLE(struct lsa, header.key);
	ospf->scratch = must_have(malloc(sizeof(*ospf->scratch)));
	age_start(ospf);
	origin_start(ospf);
	ted_set_source(instance->router->ted, te_read_all, instance);
}

static void stop(struct instance *instance)
{
	struct ospf *ospf = ospf_of(instance);
	struct lsa *lsa;

	table_for_each_safe(lsa, &ospf->lsdb)
		lsdb_discard(ospf, lsa);
	table_clear(&ospf->lsdb);
	free(ospf->scratch);
	timer_stop(&ospf->age_timer);
	timer_stop(&ospf->origin_timer);
	ted_set_source(instance->router->ted, NULL, NULL);
}

static const struct statement statements[] = { { "ospf", ospf_read_settings, false }, { 0 } };

static const struct socket_kind sockets[] = {
	{ .family = AF_INET6, .protocol = OSPF_PROTOCOL, .receive = receive },
	{ 0 },
};

const struct protocol ospf_protocol = {
	.name = "ospf",
	.settings_size = sizeof(struct ospf_settings),
	.instance_size = sizeof(struct ospf),
	.runs_on_links = true,
	.statements = statements,
	.sockets = sockets,
	.set_defaults = ospf_set_defaults,
	.needs_restart = ospf_needs_restart,
	.start = start,
	.configure = configure,
	.stop = stop,
	.keep_alive = keep_alive,
	.hear_of_link = hear_of_link,
};
