// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "scale.h"
#include "state.h"
#include "tool.h"
#include "wiring.h"

/* A host's 1500 bytes, and the most that labels and tunnels add. */
#define CORE_MTU 1668
#define CORE_FRAME (CORE_MTU + 14)
/* Many paced flows together arrive as if at random, and a shorter queue would lose some. */
#define MIN_QUEUE_FRAMES 48
#define QUEUE_TIME 0.05
#define MAX_BYTES 1e9
/* In place of a port's number. */
#define HOST_PORT 0x100

struct mac {
	char text[VALUE_TEXT_SIZE];
};

static struct mac mac_of(const struct router *router, unsigned int port)
{
	const uint8_t bytes[] = { 2, 0x7e, router->number >> 8, router->number, port >> 8, port };
	struct mac mac;

	format_mac(bytes, mac.text);
	return mac;
}

/* All namespaces share the limit on neighbours, 1024 by default. Permanent ones do not count. */
static void add_neighbour(FILE *ip, const char *port, const struct teplane_address *address,
			  struct mac mac)
{
	char text[VALUE_TEXT_SIZE];

	fprintf(ip, "neigh replace %s lladdr %s dev %s nud permanent\n",
		format_address(address, text), mac.text, port);
}

static void raise_port(FILE *ip, const char *port, const struct teplane_address *address,
		       unsigned int len)
{
	char text[VALUE_TEXT_SIZE];

	fprintf(ip, "link set dev %s up\n", port);
	fprintf(ip, "address replace %s/%u dev %s\n", format_address(address, text), len, port);
}

static void raise_core_port(FILE *ip, const struct end *end)
{
	const struct end *peer = end->peer;

	raise_port(ip, end->port, &end->router->link_local, 64);
	add_neighbour(ip, end->port, &peer->router->link_local, mac_of(peer->router, peer->number));
}

static void add_cable(FILE *ip, const struct end *end)
{
	const struct end *peer = end->peer;

	fprintf(ip, "link add name %s address %s mtu %d type veth ", end->port,
		mac_of(end->router, end->number).text, CORE_MTU);
	fprintf(ip, "peer name %s address %s mtu %d netns " STATE_NODES "/%s\n", peer->port,
		mac_of(peer->router, peer->number).text, CORE_MTU, peer->router->key);
}

static int add_interfaces(const struct router *router)
{
	FILE *ip = batch_begin();

	fputs("link set dev lo up\n", ip);
	fprintf(ip, "link add name eth0 address %s type veth ", mac_of(router, 0).text);
	fprintf(ip, "peer name eth0 address %s netns " STATE_NODES "/%s\n",
		mac_of(router, HOST_PORT).text, router->host_key);
	raise_port(ip, "eth0", &router->address, router->prefix.len);
	add_neighbour(ip, "eth0", &router->host, mac_of(router, HOST_PORT));
	list_for_each(end, &router->ends) {
		if ((*end)->peer->router->number > router->number)
			add_cable(ip, *end);
		raise_core_port(ip, *end);
	}
	/* So the router's own packets take the paths too. "config apply" keeps the device. */
	fputs("link add name te0 up type teplane\nroute add ::/0 dev te0\n", ip);
	return batch_run(ip, router->key, "ip");
}

static int wire_host(const struct router *router)
{
	char text[VALUE_TEXT_SIZE];
	FILE *ip = batch_begin();

	fputs("link set dev lo up\n", ip);
	raise_port(ip, "eth0", &router->host, router->prefix.len);
	add_neighbour(ip, "eth0", &router->address, mac_of(router, 0));
	fprintf(ip, "route add ::/0 via %s dev eth0\n", format_address(&router->address, text));
	return batch_run(ip, router->host_key, "ip");
}

static double bytes_for(double rate, double seconds, int min_frames)
{
	return fmin(fmax(rate / 8 * seconds, min_frames * CORE_FRAME), MAX_BYTES);
}

static int limit_rates(const struct lab *lab, const struct router *router)
{
	FILE *tc = batch_begin(), *tectl = batch_begin();
	int status;

	list_for_each(end, &router->ends) {
		double rate = scale_rate(lab, *end);

		if (!rate)
			continue;
		fprintf(tc, "qdisc add dev %s root tbf rate %.0fbit burst %.0f limit %.0f\n",
			(*end)->port, rate, bytes_for(rate, WIRING_BURST_TIME, 2),
			bytes_for(rate, QUEUE_TIME, MIN_QUEUE_FRAMES));
		fprintf(tectl, "port set %s rate %.0fbit\n", (*end)->port, rate);
	}
	status = batch_run(tc, router->key, "tc");
	return batch_run(tectl, router->key, "tectl") ?: status;
}

int wire_router(const struct lab *lab, const struct router *router, const char *configuration)
{
	const char *const apply[] = { "tectl", "config", "apply", configuration, NULL };
	int status = add_interfaces(router);

	if (!status)
		status = tool_run(router->key, apply);
	if (!status)
		status = limit_rates(lab, router);
	return status ?: wire_host(router);
}

int wire_switch(const struct end *end, bool up)
{
	FILE *ip = batch_begin();

	if (up)
		raise_core_port(ip, end);
	else
		fprintf(ip, "link set dev %s down\n", end->port);
	return batch_run(ip, end->router->key, "ip");
}
