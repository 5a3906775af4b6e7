// SPDX-License-Identifier: GPL-2.0
/* The least that a protocol can be, to test the parts of the core that OSPF and RSVP do not use.
 *
 *     beacon PORT
 *
 * It calls out on an interface of any role, by UDP over both families and by raw IPv4. Each address
 * that it hears is a neighbour, until that has been quiet for a while. This file also takes the
 * place of protocols.c, and no other file knows of it.
 */
#include <stdlib.h>

#include "lib/print.h"
#include "tesigd/base/container.h"
#include "tesigd/base/names.h"
#include "tesigd/core/grammar.h"
#include "tesigd/core/show.h"
#include "tesigd/core/socket.h"
#include "tesigd/ospf/ospf.h"
#include "tesigd/protocols.h"
#include "tesigd/rsvp/rsvp.h"

#define PORT 50000
#define EXPERIMENT 253 /* RFC 3692 */
#define CALL_TIME 200
#define HOLD_TIME (3 * SECOND)
#define CALL "beacon"

enum { UDP_IPV6, UDP_IPV4, RAW_IPV4, SOCKETS };

struct settings {
	char port[IFNAMSIZ];
};

struct beacon {
	struct instance instance;
	struct interface_user user;
	int ifindex; /* that its sockets hear, or 0 */
	struct timer timer;
	struct table callers;
};

struct caller {
	struct in6_addr address;
	struct beacon *beacon;
	struct neighbour *neighbour;
	struct timer timer;
	bool heard_by[SOCKETS];
};

static struct in6_addr group_of(const struct socket *socket)
{
	if (socket->kind->family == AF_INET)
		return address_from_ipv4((uint8_t[]){ 224, 0, 0, 254 });
	return (struct in6_addr){ .s6_addr = { 0xff, 0x02, [14] = 1, [15] = 0x14 } };
}

static void forget(void *context)
{
	struct caller *caller = context;

	neighbour_forget(caller->neighbour, &caller->beacon->instance);
	neighbour_release(caller->neighbour);
	table_remove(&caller->beacon->callers, caller);
	timer_stop(&caller->timer);
	free(caller);
}

static void receive(struct instance *instance, const struct datagram *datagram)
{
	struct beacon *beacon = container_of(instance, struct beacon, instance);
	struct caller *caller = table_find(&beacon->callers, &datagram->src);

	if (!span_equal(datagram->payload, span_of_text(CALL)) || datagram->hop_limit != UINT8_MAX)
		return;
	if (!caller) {
		caller = zeroed(1, sizeof(*caller));
		caller->address = datagram->src;
		caller->beacon = beacon;
		caller->neighbour = neighbour_hold(datagram->interface, &datagram->src);
		caller->neighbour->states[instance->index] = "heard";
		timer_init(&caller->timer, &instance->router->clock, URGENT, forget, caller);
		table_add(&beacon->callers, caller);
	}
	if (address_is_ipv4(&datagram->src))
		caller->heard_by[datagram->port ? UDP_IPV4 : RAW_IPV4] = true;
	else
		caller->heard_by[UDP_IPV6] = true;
	timer_after(&caller->timer, HOLD_TIME);
}

static void call_by(struct socket *socket, struct interface *interface)
{
	interface_for_each_address(own, interface) {
		const struct in6_addr *src = &own->prefix.address;

		if (socket->kind->family == AF_INET ? address_is_ipv4(src) :
						      address_is_link_local(src))
			socket_send(socket,
				    &(struct datagram){ interface, *src, group_of(socket),
							socket->kind->port, UINT8_MAX, false,
							span_of_text(CALL) },
				    NULL);
	}
}

static void call(void *context)
{
	struct beacon *beacon = context;

	for (int i = 0; i < SOCKETS; i++)
		call_by(&beacon->instance.sockets[i], beacon->user.interface);
	timer_after(&beacon->timer, CALL_TIME);
}

static void tell_sockets(struct beacon *beacon, bool hears)
{
	for (int i = 0; i < SOCKETS; i++) {
		struct socket *socket = &beacon->instance.sockets[i];
		struct in6_addr group = group_of(socket);

		socket_hear(socket, beacon->user.interface, hears);
		socket_join(socket, beacon->user.interface, beacon->ifindex, &group, hears);
	}
}

static void move_to(struct beacon *beacon, int ifindex)
{
	struct caller *caller;

	if (ifindex == beacon->ifindex)
		return;
	if (beacon->ifindex)
		tell_sockets(beacon, false);
	table_for_each_safe(caller, &beacon->callers)
		forget(caller);
	beacon->ifindex = ifindex;
	timer_at(&beacon->timer, ifindex ? router_now(beacon->instance.router) : NEVER);
	if (ifindex)
		tell_sockets(beacon, true);
}

static void update(struct interface_user *user)
{
	const struct interface_state *state = &user->interface->state;

	move_to(container_of(user, struct beacon, user), state->has_carrier ? state->ifindex : 0);
}

static void start(struct instance *instance)
{
	struct beacon *beacon = container_of(instance, struct beacon, instance);

	beacon->user.update = update;
	beacon->callers = (struct table)TABLE(struct caller, address);
	timer_init(&beacon->timer, &instance->router->clock, URGENT, call, beacon);
}

static void stop(struct instance *instance)
{
	struct beacon *beacon = container_of(instance, struct beacon, instance);

	move_to(beacon, 0);
	table_clear(&beacon->callers);
	if (beacon->user.interface)
		interface_leave(&beacon->user);
	beacon->user.interface = NULL;
}

static void configure(struct instance *instance)
{
	struct beacon *beacon = container_of(instance, struct beacon, instance);
	const struct settings *settings = instance->settings;

	if (beacon->user.interface && !strcmp(beacon->user.interface->name, settings->port))
		return;
	stop(instance);
	if (*settings->port)
		interface_use(instance->router, settings->port, &beacon->user);
}

static int read_beacon(struct words *words, struct config *config, void *context)
{
	struct settings *settings = context;

	(void)config;
	return take_interface(words, settings->port);
}

static bool show_caller(struct instance *instance, struct cursor *cursor)
{
	struct beacon *beacon = container_of(instance, struct beacon, instance);
	const struct caller *caller = cursor_next(cursor, &beacon->callers);

	if (!caller)
		return false;
	print_entry_begin();
	print_string(PRINT_BARE, "address", address_name(&caller->address));
	print_flag(PRINT_KEYED, "udp", caller->heard_by[UDP_IPV6] || caller->heard_by[UDP_IPV4]);
	print_flag(PRINT_KEYED, "raw", caller->heard_by[RAW_IPV4]);
	print_entry_end();
	return true;
}

static const struct statement statements[] = { { "beacon", read_beacon, false }, { 0 } };
static const struct listing listings[] = { { "beacon", show_caller }, { 0 } };

static const struct socket_kind sockets[SOCKETS + 1] = {
	[UDP_IPV6] = { AF_INET6, IPPROTO_UDP, PORT, .receive = receive },
	[UDP_IPV4] = { AF_INET, IPPROTO_UDP, PORT, .receive = receive },
	[RAW_IPV4] = { AF_INET, EXPERIMENT, .receive = receive },
};

static const struct protocol beacon_protocol = {
	.name = "beacon",
	.settings_size = sizeof(struct settings),
	.instance_size = sizeof(struct beacon),
	.statements = statements,
	.listings = listings,
	.sockets = sockets,
	.start = start,
	.configure = configure,
	.stop = stop,
};

const struct protocol *const protocols[] = { &ospf_protocol, &rsvp_protocol, &beacon_protocol,
					     NULL };
