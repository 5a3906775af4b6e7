// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "put.h"
#include "session.h"
#include "show.h"

static names roles = {
	[TEPLANE_ROLE_ROUTED] = "routed",
	[TEPLANE_ROLE_CORE] = "core",
	[TEPLANE_ROLE_BRIDGED] = "bridged",
	NULL,
};

static names links = {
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

static int parse_name(struct words *words, struct request *request)
{
	return put_interface(words, request, TEPLANE_A_PORT, "interface");
}

static int parse_port(struct words *words, struct request *request)
{
	int status = parse_name(words, request);
	bool has_role = false, has_rate = false, has_host_only = false;

	while (!status) {
		if (words_accept_once(words, "role", &has_role))
			status = put_choice(words, request, TEPLANE_A_ROLE, "role", roles);
		else if (words_accept_once(words, "rate", &has_rate))
			status = put_rate(words, request);
		else if (words_accept_once(words, "host-only", &has_host_only))
			request_put_u32(request, TEPLANE_A_HOST_ONLY, take_on_or_off(words));
		else
			break;
	}
	return status;
}

void port_put_defaults(struct request *request)
{
	struct reply view;

	request_view(request, &view);
	if (!view.attrs[TEPLANE_A_RATE])
		mnl_attr_put_u64(request->message, TEPLANE_A_RATE, 0);
	request_put_default(request, TEPLANE_A_ROLE, TEPLANE_ROLE_ROUTED);
	request_put_default(request, TEPLANE_A_HOST_ONLY, false);
}

void port_print_counters(const struct reply *reply)
{
	print_number(PRINT_KEYED, "rx-packets", reply_u64(reply, TEPLANE_A_RX_PACKETS));
	print_number(PRINT_KEYED, "rx-bytes", reply_u64(reply, TEPLANE_A_RX_BYTES));
	print_number(PRINT_KEYED, "tx-packets", reply_u64(reply, TEPLANE_A_TX_PACKETS));
	print_number(PRINT_KEYED, "tx-bytes", reply_u64(reply, TEPLANE_A_TX_BYTES));
}

static void print_link(const struct reply *reply)
{
	print_string(print_unless(!session.statistics), "link",
		     name_of(links, reply_u32(reply, TEPLANE_A_LINK)));
	if (!session.statistics)
		return;
	print_mac(PRINT_KEYED, "peer", reply, TEPLANE_A_SWITCH);
	if (reply->attrs[TEPLANE_A_RTT])
		print_time(PRINT_KEYED, "rtt", reply, TEPLANE_A_RTT);
}

static void print_key(const struct reply *reply)
{
	print_interface(PRINT_BARE, "iface", reply, TEPLANE_A_PORT);
}

static void print_value(const struct reply *reply)
{
	print_string(PRINT_KEYED, "role", name_of(roles, reply_u32(reply, TEPLANE_A_ROLE)));
	print_rate(PRINT_KEYED, "rate", reply, TEPLANE_A_RATE);
	print_flag(PRINT_KEYED, "host-only", reply_u32(reply, TEPLANE_A_HOST_ONLY));
}

static void print_port(const struct reply *reply)
{
	print_key(reply);
	print_value(reply);
	if (session.statistics) {
		print_detail_line();
		port_print_counters(reply);
	}
	if (reply->attrs[TEPLANE_A_LINK])
		print_link(reply);
	print_flag(print_unless(!session.statistics), "dead", reply->attrs[TEPLANE_A_DEAD]);
}

static int port_show(struct request *request)
{
	return request_show(request, print_port);
}

static const struct verb verbs[] = {
	{ "add", TEPLANE_CMD_PORT_ADD, parse_port, request_send },
	{ "set", TEPLANE_CMD_PORT_SET, parse_port, request_send },
	{ "del", TEPLANE_CMD_PORT_DEL, parse_name, request_send },
	{ "show", TEPLANE_CMD_PORT_GET, NULL, port_show },
	{ 0 },
};

const struct object port_object = {
	.name = "port",
	.usage =
		"port   add|set IFACE [role routed|core|bridged] [rate RATE] [host-only [on|off]]\n"
		"       | del IFACE | show\n",
	.verbs = verbs,
	.print_key = print_key,
	.print_value = print_value,
	.list = TEPLANE_CMD_PORT_GET,
};
