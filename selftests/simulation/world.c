// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "stubs/check.h"
#include "tesigd/base/container.h"
#include "tesigd/core/events.h"
#include "tesigd/core/life.h"
#include "tesigd/core/socket.h"
#include "world.h"

#define START_TIME (1000 * SECOND)
#define MAX_INBOX 4096
/* More than this in one millisecond is a router that keeps itself busy for ever. */
#define MAX_STEPS 1000000

/* Every socket hears this group. */
static const struct in6_addr all_nodes = { .s6_addr = { 0xff, 0x02, [15] = 1 } };

/* A socket's handle. */
typedef LIST(struct own_address) memberships;

static uint32_t draw(struct world *world)
{
	world->random_state = world->random_state * 2862933555777941757 + 3037000493;
	return world->random_state >> 32;
}

static struct node *node_of(struct system *system)
{
	return container_of(system, struct node, system);
}

static struct port *port_with(const struct node *node, int ifindex)
{
	CHECK(ifindex > MODEL_DEVICE && ifindex - MODEL_DEVICE <= node->ports.count);
	return node->ports.at[ifindex - MODEL_DEVICE - 1];
}

static void log_line(struct system *system, const char *line)
{
	struct node *node = node_of(system);

	if (!node->te.is_detached)
		*list_add(&node->log) =
			(struct log_line){ node->world->clock.now, must_have(strdup(line)) };
}

static uint64_t read_wall_clock(struct system *system)
{
	return (uint64_t)node_of(system)->world->clock.now << 22;
}

static void never_wait(struct system *system)
{
	(void)system;
}

static bool list_addresses(struct system *system, own_addresses *addresses)
{
	list_for_each(port, &node_of(system)->ports)
		list_for_each(prefix, &(*port)->addresses)
			*list_add(addresses) = (struct own_address){ (*port)->ifindex, *prefix };
	return true;
}

static bool read_interface(struct system *system, const char *name, struct interface_state *state)
{
	*state = (struct interface_state){ 0 };
	list_for_each(at, &node_of(system)->ports) {
		const struct port *port = *at;

		if (!strcmp(port->name, name))
			*state = (struct interface_state){ port->ifindex, 0,
							   port->segment->has_carrier, port->mtu,
							   port->sent };
	}
	return true;
}

static void open_socket(struct system *system, struct socket *socket)
{
	socket->handle = zeroed(1, sizeof(memberships));
	*list_add(&node_of(system)->sockets) = socket;
}

static void close_socket(struct socket *socket)
{
	memberships *groups = socket->handle;

	list_remove_value(&node_of(socket->instance->router->system)->sockets, socket);
	free(groups->at);
	free(groups);
}

static void filter(struct socket *socket)
{
	(void)socket;
}

static struct own_address *membership(const struct socket *socket, int ifindex,
				      const struct in6_addr *group)
{
	const memberships *groups = socket->handle;

	list_for_each(joined, groups)
		if (joined->ifindex == ifindex && address_equal(&joined->prefix.address, group))
			return joined;
	return NULL;
}

static int join(struct socket *socket, int ifindex, const struct in6_addr *group, bool joins)
{
	struct own_address *joined = membership(socket, ifindex, group);
	memberships *groups = socket->handle;

	CHECK(joins == !joined);
	if (joined)
		*joined = groups->at[--groups->count];
	else
		*list_add(groups) = (struct own_address){ ifindex, { *group, HOST_PREFIX } };
	return 0;
}

static bool is_group(const struct in6_addr *address)
{
	return address_is_ipv4(address) ? IN_MULTICAST(ntohl(address->s6_addr32[3])) :
					  IN6_IS_ADDR_MULTICAST(address);
}

static bool takes(const struct port *port, const struct in6_addr *address)
{
	list_for_each(prefix, &port->addresses)
		if (address_equal(&prefix->address, address))
			return true;
	return is_group(address);
}

static int send_datagram(struct socket *socket, const struct datagram *datagram,
			 const struct in6_addr *via)
{
	struct node *node = node_of(socket->instance->router->system);
	const struct port *from = port_with(node, datagram->interface->state.ifindex);
	const struct socket_kind *kind = socket->kind;
	struct world *world = node->world;

	if (node->te.is_detached)
		return 0;
	if (world->observe)
		world->observe(node, datagram);
	/* The kernel does not fragment a packet whose header it is given. */
	CHECK(!kind->is_steered || 48 + datagram->payload.size <= from->mtu);
	list_for_each(to, &from->segment->ports)
		if (*to != from && takes(*to, kind->is_steered ? via : &datagram->dst) &&
		    from->muted != (uint64_t)kind->protocol && draw(world) % 100 >= from->loss)
			port_deliver(*to, kind->protocol, datagram,
				     1 + (int64_t)(draw(world) % (from->jitter + 1)));
	return 0;
}

void node_catch_up(struct node *node)
{
	int64_t now = node->world->clock.now, due;

	if (!node->router || node->is_frozen) {
		timer_stop(&node->wake);
		return;
	}
	node->router->clock.now = now;
	due = node->te.events.count ? now : clock_next(&node->router->clock);
	timer_by(&node->wake, due > now ? due : now);
}

static void wake(void *context)
{
	struct node *node = context;
	struct clock *clock = &node->router->clock;

	clock->now = node->world->clock.now;
	if (node->te.events.count)
		events_read(node->router);
	clock_run_turn(clock, NULL);
	node_catch_up(node);
}

static void hand_over(struct parcel *parcel)
{
	struct node *node = parcel->to->node;
	struct datagram *datagram = &parcel->datagram;
	int family = address_is_ipv4(&datagram->src) ? AF_INET : AF_INET6;

	node_catch_up(node);
	list_for_each(at, &node->sockets) {
		struct socket *socket = *at;

		if (socket->kind->family == family && socket->kind->protocol == parcel->protocol &&
		    socket->kind->port == datagram->port &&
		    (!is_group(&datagram->dst) || address_equal(&datagram->dst, &all_nodes) ||
		     membership(socket, parcel->to->ifindex, &datagram->dst)))
			socket_deliver(socket, parcel->to->ifindex, datagram);
	}
	node_catch_up(node);
	free(parcel);
}

static void arrive(void *context)
{
	struct parcel *parcel = context;
	struct node *node = parcel->to->node;

	if (!parcel->to->segment->has_carrier ||
	    (node->is_frozen && node->inbox.count >= MAX_INBOX))
		free(parcel);
	else if (node->is_played || node->is_frozen)
		*list_add(&node->inbox) = parcel;
	else
		hand_over(parcel);
}

void port_deliver(struct port *port, int protocol, const struct datagram *datagram, int64_t delay)
{
	size_t size = datagram->payload.size;
	struct clock *clock = &port->node->world->clock;
	struct parcel *parcel = must_have(malloc(offsetof(struct parcel, bytes) + size));

	*parcel = (struct parcel){ port, protocol, *datagram, .time = clock->now + delay };
	if (size)
		memcpy(parcel->bytes, datagram->payload.at, size);
	parcel->datagram.payload.at = parcel->bytes;
	timer_init(&parcel->timer, clock, URGENT, arrive, parcel);
	timer_at(&parcel->timer, parcel->time);
}

void world_run(struct world *world, int64_t duration)
{
	int64_t end = world->clock.now + duration, next;

	while ((next = clock_next(&world->clock)) <= end) {
		world->clock.now = next;
		for (int i = 0; clock_run(&world->clock, URGENT); i++)
			CHECK(i < MAX_STEPS);
	}
	world->clock.now = end;
}

static void start(struct node *node, struct config *config)
{
	struct world *world = node->world;
	int events;

	node->router = zeroed(1, sizeof(*node->router));
	*node->router = (struct router){ .system = &node->system,
					 .clock.now = world->clock.now,
					 .config = config,
					 .random_state = draw(world) };
	CHECK(!router_start(node->router, &node->te, &events));
}

bool node_configure(struct node *node, struct lines *lines)
{
	struct config *config = config_read(lines, node->world->protocols);

	if (!config || (node->router && config_check_reload(node->router->config, config))) {
		config_free(config);
		return false;
	}
	config->file = NULL;
	if (node->router) {
		node->router->clock.now = node->world->clock.now;
		router_reload(node->router, config);
	} else {
		start(node, config);
	}
	node_catch_up(node);
	return true;
}

void node_freeze(struct node *node, bool is_frozen)
{
	node->is_frozen = is_frozen;
	node_catch_up(node);
	if (is_frozen)
		return;
	list_for_each(parcel, &node->inbox)
		hand_over(*parcel);
	node->inbox.count = 0;
}

void node_kill(struct node *node)
{
	if (node->router) {
		node->te.is_detached = true;
		router_stop(node->router);
		node->te.is_detached = false;
	}
	free(node->router);
	node->router = NULL;
	node_freeze(node, false);
}

struct node *world_node(struct world *world, const char *name)
{
	struct node *node;

	list_for_each(known, &world->nodes)
		if (!strcmp((*known)->name, name))
			return *known;
	node = zeroed(1, sizeof(*node));
	snprintf(node->name, sizeof(node->name), "%s", name);
	node->world = world;
	node->system = (struct system){ .log = log_line,
					.read_wall_clock = read_wall_clock,
					.begin_wait = never_wait,
					.end_wait = never_wait,
					.list_addresses = list_addresses,
					.read_interface = read_interface,
					.open = open_socket,
					.close = close_socket,
					.filter = filter,
					.join = join,
					.send = send_datagram };
	model_init(&node->te);
	timer_init(&node->wake, &world->clock, URGENT, wake, node);
	*list_add(&world->nodes) = node;
	return node;
}

struct segment *world_segment(struct world *world, const char *name)
{
	struct segment *segment;

	list_for_each(known, &world->segments)
		if (!strcmp((*known)->name, name))
			return *known;
	segment = zeroed(1, sizeof(*segment));
	snprintf(segment->name, sizeof(segment->name), "%s", name);
	segment->has_carrier = true;
	*list_add(&world->segments) = segment;
	return segment;
}

struct port *node_port(struct node *node, const char *name)
{
	struct port *port;

	list_for_each(known, &node->ports)
		if (!strcmp((*known)->name, name))
			return *known;
	port = zeroed(1, sizeof(*port));
	*port = (struct port){ .node = node,
			       .ifindex = MODEL_DEVICE + 1 + node->ports.count,
			       .mtu = 1500 };
	snprintf(port->name, sizeof(port->name), "%s", name);
	*list_add(&node->ports) = port;
	return port;
}

void port_plug(struct port *port, struct segment *segment, enum teplane_role role)
{
	port->segment = segment;
	*list_add(&segment->ports) = port;
	*list_add(&port->node->te.ports) =
		(struct teplane_port){ .ifindex = port->ifindex, .role = role };
}

void segment_set_carrier(struct segment *segment, bool has_carrier)
{
	segment->has_carrier = has_carrier;
	list_for_each(port, &segment->ports) {
		model_note_carrier(&(*port)->node->te, (*port)->ifindex);
		node_catch_up((*port)->node);
	}
}

void world_init(struct world *world, uint64_t seed, const struct protocol *const *protocols)
{
	*world = (struct world){ .clock.now = START_TIME,
				 .random_state = seed,
				 .protocols = protocols };
}

static void free_node(struct node *node)
{
	list_for_each(port, &node->ports) {
		free((*port)->addresses.at);
		free(*port);
	}
	list_for_each(line, &node->log)
		free(line->text);
	model_free(&node->te);
	free(node->ports.at);
	free(node->sockets.at);
	free(node->log.at);
	free(node->inbox.at);
	free(node);
}

/* The packets that are on their way arrive first, and find no daemon. */
void world_free(struct world *world)
{
	list_for_each(node, &world->nodes) {
		(*node)->is_played = false;
		node_kill(*node);
	}
	world_run(world, HOUR);
	list_for_each(node, &world->nodes)
		free_node(*node);
	list_for_each(segment, &world->segments) {
		free((*segment)->ports.at);
		free(*segment);
	}
	free(world->nodes.at);
	free(world->segments.at);
	clock_free(&world->clock);
}
