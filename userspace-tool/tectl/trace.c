// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>

#include "algo.h"
#include "command.h"
#include "drops.h"
#include "hops.h"
#include "ops.h"
#include "put.h"
#include "show.h"
#include "target.h"

static names steps = {
	[TEPLANE_STEP_ROUTE] = "route",
	[TEPLANE_STEP_LABEL] = "label",
	[TEPLANE_STEP_CHOICE] = "nexthop",
	[TEPLANE_STEP_FORWARD] = "forward",
	[TEPLANE_STEP_STACK] = "stack",
	[TEPLANE_STEP_DROP] = "drop",
	NULL,
};

static names causes = {
	[TEPLANE_CAUSE_NO_ROUTE] = "no-route",	     [TEPLANE_CAUSE_DEVICE_DOWN] = "device-down",
	[TEPLANE_CAUSE_LINK_LOCAL] = "link-local",   [TEPLANE_CAUSE_OWN_ADDRESS] = "own-address",
	[TEPLANE_CAUSE_CONNECTED] = "connected",     [TEPLANE_CAUSE_ENTRY] = "entry",
	[TEPLANE_CAUSE_NO_NEXT_HOP] = "no-next-hop", [TEPLANE_CAUSE_JOINED] = "joined",
	[TEPLANE_CAUSE_MARTIAN] = "martian",	     NULL,
};

static const struct field {
	const char *word;
	enum teplane_attr type;
	uint32_t max;
} fields[] = {
	{ "sport", TEPLANE_A_SPORT, UINT16_MAX },
	{ "dport", TEPLANE_A_DPORT, UINT16_MAX },
	{ "dscp", TEPLANE_A_DSCP, TEPLANE_MAX_DSCP },
	{ "hop-limit", TEPLANE_A_HOP_LIMIT, UINT8_MAX },
	{ "length", TEPLANE_A_LENGTH, TEPLANE_MAX_TRACE_LENGTH },
};

#define FIELD_COUNT (sizeof(fields) / sizeof(*fields))

/* What a packet has had so far. */
struct packet {
	bool iif, src, dst, proto, fields[FIELD_COUNT];
	unsigned int labels, ops;
	uint32_t protocol;
	bool is_ping; /* "icmp", which is another protocol in IPv6 */
};

static int parse_protocol(struct words *words, struct packet *packet)
{
	static names protocols = { "icmp", "tcp", "udp", "gre", "esp", "icmpv6", "sctp", NULL };
	static const uint8_t numbers[] = { IPPROTO_ICMP, IPPROTO_TCP,	 IPPROTO_UDP, IPPROTO_GRE,
					   IPPROTO_ESP,	 IPPROTO_ICMPV6, IPPROTO_SCTP };
	uint32_t choice;

	if (words_left(words) && isdigit((unsigned char)**words->next))
		return parse_number("protocol", *words->next++, 0, UINT8_MAX, &packet->protocol);
	if (words_choice(words, "protocol", protocols, &choice))
		return STATUS_USAGE;
	packet->protocol = numbers[choice];
	packet->is_ping = packet->protocol == IPPROTO_ICMP;
	return STATUS_DONE;
}

static int parse_word(struct words *words, struct request *request, struct packet *packet)
{
	if (words_accept_once(words, "iif", &packet->iif))
		return put_interface(words, request, TEPLANE_A_IIF, "port");
	if (words_accept_once(words, "src", &packet->src))
		return put_address(words, request, TEPLANE_A_SRC, "src");
	if (words_accept_once(words, "dst", &packet->dst))
		return put_address(words, request, TEPLANE_A_DST, "dst");
	if (words_accept_once(words, "proto", &packet->proto))
		return parse_protocol(words, packet);
	for (size_t i = 0; i < FIELD_COUNT; i++)
		if (words_accept_once(words, fields[i].word, &packet->fields[i]))
			return put_number(words, request, fields[i].type, fields[i].word, 0,
					  fields[i].max);
	if (!words_accept(words, "label"))
		return words_end(words);
	if (++packet->labels > TEPLANE_MAX_DEPTH)
		return bad_usage("a packet has at most %d labels", TEPLANE_MAX_DEPTH);
	return op_parse_as(words, request, TEPLANE_OP_PUSH, &packet->ops);
}

static int parse_packet(struct words *words, struct request *request)
{
	struct packet packet = { .protocol = IPPROTO_UDP };
	struct reply view;
	size_t size;

	while (words_left(words))
		if (parse_word(words, request, &packet))
			return STATUS_USAGE;
	if (!packet.iif || !packet.src || !packet.dst)
		return bad_usage("a trace needs \"iif PORT src ADDRESS dst ADDRESS\"");
	request_view(request, &view);
	size = reply_address(&view, TEPLANE_A_DST).size;
	if (reply_address(&view, TEPLANE_A_SRC).size != size)
		return bad_usage("src and dst are not of the same address family");
	if (packet.is_ping && size == sizeof(struct in6_addr))
		packet.protocol = IPPROTO_ICMPV6;
	request_put_u32(request, TEPLANE_A_PROTO, packet.protocol);
	return STATUS_DONE;
}

static void print_choice(const struct reply *step)
{
	struct reply hop = { 0 };
	char hash[sizeof("0x12345678")];

	if (reply_next_nest(step, TEPLANE_A_HOP, &hop)) {
		path_print(&hop);
		print_flag(PRINT_KEYED, "backup", hop.attrs[TEPLANE_A_BACKUP]);
	} else {
		print_flag(PRINT_KEYED, "none", true);
	}
	algo_print(step, true);
	snprintf(hash, sizeof(hash), "0x%08x", reply_u32(step, TEPLANE_A_FLOW_HASH));
	if (print_is_json())
		print_u32(PRINT_KEYED, "flow-hash", step, TEPLANE_A_FLOW_HASH);
	else
		print_string(PRINT_KEYED, "flow-hash", hash);
	print_flag(PRINT_KEYED, "varies", step->attrs[TEPLANE_A_VARIES]);
}

static void print_forward(const struct reply *step)
{
	path_print(step);
	if (step->attrs[TEPLANE_A_LABEL])
		print_u32(PRINT_KEYED, "label", step, TEPLANE_A_LABEL);
	print_u32(PRINT_KEYED, "hop-limit", step, TEPLANE_A_HOP_LIMIT);
	print_u32(PRINT_KEYED, "length", step, TEPLANE_A_LENGTH);
	print_flag(PRINT_KEYED, "fragmented", step->attrs[TEPLANE_A_MTU]);
}

static void print_step(const struct reply *step)
{
	uint32_t kind = reply_u32(step, TEPLANE_A_STEP), depth = reply_u32(step, TEPLANE_A_DEPTH);

	if (!print_is_json())
		printf("%*s", 4 * (int)depth, "");
	print_string(PRINT_BARE, "step", name_of(steps, kind));
	print_number(PRINT_JSON_ONLY, "depth", depth);
	if (kind == TEPLANE_STEP_ROUTE || kind == TEPLANE_STEP_LABEL) {
		(kind == TEPLANE_STEP_ROUTE ? route_object : label_object).print_key(step);
		target_print(step);
	} else if (kind == TEPLANE_STEP_CHOICE) {
		print_choice(step);
	} else if (kind == TEPLANE_STEP_FORWARD) {
		print_forward(step);
	} else if (kind == TEPLANE_STEP_STACK) {
		print_string(PRINT_KEYED, "reason",
			     name_of(causes, reply_u32(step, TEPLANE_A_CAUSE)));
	} else if (kind == TEPLANE_STEP_DROP) {
		print_string(PRINT_KEYED, "reason", drop_name(reply_u32(step, TEPLANE_A_DROP)));
	}
	if (step->attrs[TEPLANE_A_MTU])
		print_u32(PRINT_KEYED, "mtu", step, TEPLANE_A_MTU);
}

static int trace_show(struct request *request)
{
	return request_show(request, print_step);
}

static const struct verb verbs[] = {
	{ "show", TEPLANE_CMD_TRACE_GET, parse_packet, trace_show },
	{ 0 },
};

const struct object trace_object = {
	.name = "trace",
	.usage =
		"trace  iif PORT src ADDRESS dst ADDRESS [proto PROTOCOL] [sport N] [dport N] [dscp N]\n"
		"       [hop-limit N] [length BYTES] [label LABEL [gpt src ADDRESS dst ADDRESS]]...\n",
	.is_verb = true,
	.verbs = verbs,
};
