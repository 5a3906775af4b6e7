// SPDX-License-Identifier: GPL-2.0
#include "object.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/setting.h"

static names roles = {
	[TEPLANE_ROLE_ROUTED] = "routed",
	[TEPLANE_ROLE_CORE] = "core",
	[TEPLANE_ROLE_BRIDGED] = "bridged",
	NULL,
};

names link_states = {
	[TEPLANE_LINK_HOST] = "host",	  [TEPLANE_LINK_SWITCH] = "switch",
	[TEPLANE_LINK_DOWN] = "down",	  [TEPLANE_LINK_GREETING] = "greeting",
	[TEPLANE_LINK_SILENT] = "silent", [TEPLANE_LINK_LOOPED] = "looped",
	[TEPLANE_LINK_SHARED] = "shared", NULL,
};

/* The keyword alone means "on". */
static bool take_on_or_off(struct words *words)
{
	return words_accept(words, "on") || !words_accept(words, "off");
}

static int parse_settings(struct words *words, struct teplane_port *port)
{
	int status = STATUS_DONE;

	while (!status) {
		if (accept_given(words, "role", &port->given, TEPLANE_GIVEN_ROLE))
			status = words_choice(words, "role", roles, &port->role);
		else if (accept_given(words, "rate", &port->given, TEPLANE_GIVEN_RATE))
			status = words_rate(words, &port->rate);
		else if (accept_given(words, "host-only", &port->given, TEPLANE_GIVEN_HOST_ONLY))
			port->host_only = take_on_or_off(words);
		else
			break;
	}
	return status;
}

void port_merge(struct teplane_port *port, const struct teplane_port *change)
{
	if (change->given & TEPLANE_GIVEN_ROLE)
		port->role = change->role;
	if (change->given & TEPLANE_GIVEN_RATE)
		port->rate = change->rate;
	if (change->given & TEPLANE_GIVEN_HOST_ONLY)
		port->host_only = change->host_only;
}

static int parse_name(struct words *words, struct request *request, enum wanted wanted)
{
	return request_take_interface(request, words, "interface", wanted, &request->port.ifindex);
}

static int parse_add(struct words *words, struct request *request)
{
	return parse_name(words, request, WANT_INTERFACE) ?: parse_settings(words, &request->port);
}

static int parse_del(struct words *words, struct request *request)
{
	return parse_name(words, request, WANT_PORT);
}

static int parse_set(struct words *words, struct request *request)
{
	return parse_del(words, request) ?: parse_settings(words, &request->port);
}

static int port_add(struct teplane *te, struct request *request)
{
	return teplane_port_add(te, &request->port);
}

static int port_set(struct teplane *te, struct request *request)
{
	return teplane_port_set(te, &request->port);
}

static int port_del(struct teplane *te, struct request *request)
{
	return teplane_port_del(te, request->port.device, request->port.ifindex);
}

void port_print_counters(const struct teplane_port *port)
{
	print_number(PRINT_KEYED, "rx-packets", port->rx.packets);
	print_number(PRINT_KEYED, "rx-bytes", port->rx.bytes);
	print_number(PRINT_KEYED, "tx-packets", port->tx.packets);
	print_number(PRINT_KEYED, "tx-bytes", port->tx.bytes);
}

static void print_link(const struct teplane_port *port)
{
	print_string(print_unless(!session.statistics), "link", name_of(link_states, port->link));
	if (session.statistics && port->has_peer)
		print_mac(PRINT_KEYED, "peer", port->peer);
	if (session.statistics && port->link == TEPLANE_LINK_SWITCH)
		print_time(PRINT_KEYED, "rtt", port->rtt);
}

static void print_key(const struct any_entry *entry)
{
	print_interface(PRINT_BARE, "iface", entry->port->ifindex);
}

static void print_value(const struct any_entry *entry)
{
	print_string(PRINT_KEYED, "role", name_of(roles, entry->port->role));
	print_rate(PRINT_KEYED, "rate", entry->port->rate);
	print_flag(PRINT_KEYED, "host-only", entry->port->host_only);
}

static void print_state(const struct any_entry *entry)
{
	if (session.statistics) {
		print_detail_line();
		port_print_counters(entry->port);
	}
	if (entry->port->role == TEPLANE_ROLE_BRIDGED)
		print_link(entry->port);
	print_flag(print_unless(!session.statistics), "dead", entry->port->dead);
}

static const struct verb verbs[] = {
	{ "add", parse_add, .send = port_add, .effect = EFFECT_ADD },
	{ "set", parse_set, .send = port_set, .effect = EFFECT_SET },
	{ "del", parse_del, .send = port_del },
	{ "show", .send = object_show },
	{ 0 },
};

const struct object port_object = {
	.name = "port",
	.usage =
		"port   add|set IFACE [role routed|core|bridged] [rate RATE] [host-only [on|off]]\n"
		"       | del IFACE | show\n",
	.verbs = verbs,
	.kind = KIND_PORT,
	.print_key = print_key,
	.print_value = print_value,
	.print_state = print_state,
};
