// SPDX-License-Identifier: GPL-2.0
#include "object.h"
#include "tectl/grammar/algo.h"
#include "tectl/grammar/hops.h"
#include "tectl/grammar/ops.h"
#include "tectl/grammar/show.h"
#include "tectl/stats/drops.h"

#define DEFAULT_HOP_LIMIT 64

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
	[TEPLANE_CAUSE_NO_ROUTE] = "no-route",
	[TEPLANE_CAUSE_DEVICE_DOWN] = "device-down",
	[TEPLANE_CAUSE_LINK_LOCAL] = "link-local",
	[TEPLANE_CAUSE_OWN_ADDRESS] = "own-address",
	[TEPLANE_CAUSE_CONNECTED] = "connected",
	[TEPLANE_CAUSE_ENTRY] = "entry",
	[TEPLANE_CAUSE_NO_NEXT_HOP] = "no-next-hop",
	[TEPLANE_CAUSE_JOINED] = "joined",
	[TEPLANE_CAUSE_MARTIAN] = "martian",
	[TEPLANE_CAUSE_POLICY_RULE] = "policy-rule",
	[TEPLANE_CAUSE_STALE] = "stale",
	[TEPLANE_CAUSE_OPTIONS] = "options",
	[TEPLANE_CAUSE_RP_FILTER] = "rp-filter",
	[TEPLANE_CAUSE_IPV6_DISABLED] = "ipv6-disabled",
	[TEPLANE_CAUSE_OTHER_VRF] = "other-vrf",
	[TEPLANE_CAUSE_ICMP_ERROR] = "icmp-error",
	NULL,
};

static const struct field {
	const char *word;
	size_t offset;
	uint32_t max;
} fields[] = {
	{ "sport", offsetof(struct teplane_packet, sport), UINT16_MAX },
	{ "dport", offsetof(struct teplane_packet, dport), UINT16_MAX },
	{ "dscp", offsetof(struct teplane_packet, dscp), TEPLANE_MAX_DSCP },
	{ "hop-limit", offsetof(struct teplane_packet, hop_limit), UINT8_MAX },
	{ "length", offsetof(struct teplane_packet, length), TEPLANE_MAX_TRACE_LENGTH },
};

#define FIELD_COUNT (sizeof(fields) / sizeof(*fields))

/* The words that a packet has had. */
struct seen {
	bool iif, src, dst, proto, fields[FIELD_COUNT];
	bool ping; /* "icmp", which is another protocol in IPv6 */
};

static int parse_protocol(struct words *words, struct teplane_packet *packet, struct seen *seen)
{
	static names protocols = { "icmp", "tcp", "udp", "gre", "esp", "icmpv6", "sctp", NULL };
	static const uint8_t numbers[] = { IPPROTO_ICMP, IPPROTO_TCP,	 IPPROTO_UDP, IPPROTO_GRE,
					   IPPROTO_ESP,	 IPPROTO_ICMPV6, IPPROTO_SCTP };
	uint32_t choice;

	if (words_at_number(words))
		return words_number(words, "protocol", 0, UINT8_MAX, &packet->proto);
	if (words_choice(words, "protocol", protocols, &choice))
		return STATUS_USAGE;
	packet->proto = numbers[choice];
	seen->ping = packet->proto == IPPROTO_ICMP;
	return STATUS_DONE;
}

/* Takes one word and its value, or returns WORDS_NO_MATCH. */
static int parse_word(struct words *words, struct request *request, struct seen *seen)
{
	struct teplane_packet *packet = &request->packet;

	if (words_accept_once(words, "iif", &seen->iif))
		return request_take_interface(request, words, "port", WANT_PORT | WANT_DEVICE,
					      &packet->iif);
	if (words_accept_once(words, "src", &seen->src))
		return request_take_address(request, words, "src", &packet->src);
	if (words_accept_once(words, "dst", &seen->dst))
		return request_take_address(request, words, "dst", &packet->dst);
	if (words_accept_once(words, "proto", &seen->proto))
		return parse_protocol(words, packet, seen);
	for (size_t i = 0; i < FIELD_COUNT; i++)
		if (words_accept_once(words, fields[i].word, &seen->fields[i]))
			return words_number(words, fields[i].word, 0, fields[i].max,
					    (uint32_t *)((char *)packet + fields[i].offset));
	if (!words_accept(words, "label"))
		return WORDS_NO_MATCH;
	if (++packet->push_count > TEPLANE_MAX_DEPTH)
		return bad_usage("a packet has at most %d labels", TEPLANE_MAX_DEPTH);
	return op_parse(words, request, TEPLANE_OP_PUSH);
}

static int parse_packet(struct words *words, struct request *request)
{
	struct teplane_packet *packet = &request->packet;
	struct seen seen = { 0 };
	int status;

	packet->proto = IPPROTO_UDP;
	packet->hop_limit = DEFAULT_HOP_LIMIT;
	packet->pushes = request->ops;
	do
		status = parse_word(words, request, &seen);
	while (!status);
	if (status != WORDS_NO_MATCH || words_end(words))
		return STATUS_USAGE;
	if (!seen.iif || !seen.src || !seen.dst)
		return bad_usage("a trace needs \"iif PORT src ADDRESS dst ADDRESS\"");
	if (packet->src.size != packet->dst.size)
		return bad_usage("src and dst are not of the same address family");
	if (seen.ping && packet->dst.size == sizeof(struct in6_addr))
		packet->proto = IPPROTO_ICMPV6;
	return STATUS_DONE;
}

static void print_match(const struct any_entry *entry)
{
	object_of_kind[entry->kind]->print_key(entry);
	object_of_kind[entry->kind]->print_value(entry);
}

static void print_choice(const struct teplane_trace_step *step)
{
	char hash[sizeof("0x12345678")];

	if (step->hop) {
		path_print(step->hop);
		print_flag(PRINT_KEYED, "backup", step->hop->backup);
	} else {
		print_flag(PRINT_KEYED, "none", true);
	}
	policy_print(&step->policy, true);
	snprintf(hash, sizeof(hash), "0x%08x", step->flow_hash);
	if (print_is_json())
		print_number(PRINT_KEYED, "flow-hash", step->flow_hash);
	else
		print_string(PRINT_KEYED, "flow-hash", hash);
	print_flag(PRINT_KEYED, "varies", step->varies);
}

static void print_forward(const struct teplane_trace_step *step)
{
	path_print(step->hop);
	if (step->out_label)
		print_number(PRINT_KEYED, "label", step->out_label);
	print_number(PRINT_KEYED, "hop-limit", step->hop_limit);
	print_number(PRINT_KEYED, "length", step->length);
	print_flag(PRINT_KEYED, "netfilter", step->netfilter);
	print_flag(PRINT_KEYED, "fragmented", step->mtu);
}

static int print_step(const struct teplane_trace_step *step, void *begun)
{
	row_begin(begun);
	if (!print_is_json())
		printf("%*s", 4 * (int)step->depth, "");
	print_string(PRINT_BARE, "step", name_of(steps, step->step));
	print_number(PRINT_JSON_ONLY, "depth", step->depth);
	if (step->step == TEPLANE_STEP_ROUTE)
		print_match(&(struct any_entry){ .kind = KIND_ROUTE, .route = step->route });
	else if (step->step == TEPLANE_STEP_LABEL)
		print_match(&(struct any_entry){ .kind = KIND_LABEL, .label = step->label });
	else if (step->step == TEPLANE_STEP_CHOICE)
		print_choice(step);
	else if (step->step == TEPLANE_STEP_FORWARD)
		print_forward(step);
	else if (step->step == TEPLANE_STEP_STACK)
		print_string(PRINT_KEYED, "reason", name_of(causes, step->cause));
	else if (step->step == TEPLANE_STEP_DROP)
		print_string(PRINT_KEYED, "reason", drop_name(step->drop));
	if (step->mtu)
		print_number(PRINT_KEYED, "mtu", step->mtu);
	print_entry_end();
	return 0;
}

static int trace_show(struct teplane *te, struct request *request)
{
	bool begun = false;
	int result = teplane_trace(te, &request->packet, print_step, &begun);

	return rows_end(begun, result);
}

static const struct verb verbs[] = {
	{ "show", parse_packet, .send = trace_show },
	{ 0 },
};

const struct object trace_object = {
	.name = "trace",
	.usage = "trace  iif PORT src ADDRESS dst ADDRESS [proto PROTOCOL] [sport N] [dport N]"
		 " [dscp N]\n"
		 "       [hop-limit N] [length BYTES]"
		 " [label LABEL [gpt src ADDRESS dst ADDRESS]]...\n",
	.is_verb = true,
	.verbs = verbs,
};
