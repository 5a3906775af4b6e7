// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "lib/print.h"

static const char *const drop_names[__TEPLANE_DROP_COUNT] = {
	[TEPLANE_DROP_BAD_HEADER] = "bad-header",
	[TEPLANE_DROP_BAD_CHECKSUM] = "bad-checksum",
	[TEPLANE_DROP_BAD_OPTION] = "bad-option",
	[TEPLANE_DROP_BAD_OFFLOAD] = "bad-offload",
	[TEPLANE_DROP_MARTIAN] = "martian",
	[TEPLANE_DROP_BEYOND_SCOPE] = "beyond-scope",
	[TEPLANE_DROP_BLACKHOLE] = "blackhole",
	[TEPLANE_DROP_NO_ROUTE] = "no-route",
	[TEPLANE_DROP_HOP_LIMIT] = "hop-limit",
	[TEPLANE_DROP_TOO_BIG] = "too-big",
	[TEPLANE_DROP_NO_NEXT_HOP] = "no-next-hop",
	[TEPLANE_DROP_UNRESOLVED] = "unresolved",
	[TEPLANE_DROP_HOLD_FULL] = "hold-full",
	[TEPLANE_DROP_TRANSMIT] = "transmit",
	[TEPLANE_DROP_NO_MEMORY] = "no-memory",
	[TEPLANE_DROP_UNKNOWN_LABEL] = "unknown-label",
	[TEPLANE_DROP_BAD_STACK] = "bad-stack",
	[TEPLANE_DROP_FOREIGN_STACK] = "foreign-stack",
	[TEPLANE_DROP_NOT_CORE] = "not-core",
	[TEPLANE_DROP_BAD_OPERATION] = "bad-operation",
	[TEPLANE_DROP_TOO_DEEP] = "too-deep",
	[TEPLANE_DROP_TOO_LONG] = "too-long",
	[TEPLANE_DROP_LABEL_LOOP] = "label-loop",
	[TEPLANE_DROP_LOCKED] = "locked",
	[TEPLANE_DROP_COPY] = "copy",
	[TEPLANE_DROP_SAME_PORT] = "same-port",
	[TEPLANE_DROP_BLOCKED] = "blocked",
	[TEPLANE_DROP_TABLE_FULL] = "table-full",
	[TEPLANE_DROP_REPAIR_LIMIT] = "repair-limit",
	[TEPLANE_DROP_NOT_SWITCH] = "not-switch",
	[TEPLANE_DROP_BAD_CONTROL] = "bad-control",
	[TEPLANE_DROP_TOO_MANY_COPIES] = "too-many-copies",
	[TEPLANE_DROP_DEVICE_LOOP] = "device-loop",
};

static void print_drops(const struct nlattr *drops)
{
	const char *counts = mnl_attr_get_payload(drops);

	print_object_begin("drop");
	for (size_t reason = 1; reason < mnl_attr_get_payload_len(drops) / sizeof(uint64_t);
	     reason++) {
		char unknown[32];
		uint64_t count;

		/* A later module may have reasons that we have no name for. */
		snprintf(unknown, sizeof(unknown), "reason-%zu", reason);
		memcpy(&count, counts + reason * sizeof(count), sizeof(count));
		print_detail_line();
		print_word("drop");
		print_number(PRINT_KEYED,
			     reason < __TEPLANE_DROP_COUNT ? drop_names[reason] : unknown, count);
	}
	print_nested_end();
}

static void print_device(const struct reply *reply)
{
	print_list_begin();
	print_entry_begin();
	print_string(PRINT_BARE, "name", reply_interface(reply, TEPLANE_A_DEVICE));
	print_detail_line();
	print_number(PRINT_KEYED, "icmp-sent", reply_u64(reply, TEPLANE_A_ICMP_SENT));
	print_number(PRINT_KEYED, "icmp-limited", reply_u64(reply, TEPLANE_A_ICMP_LIMITED));
	print_detail_line();
	print_number(PRINT_KEYED, "stations", reply_u32(reply, TEPLANE_A_STATIONS));
	print_number(PRINT_KEYED, "path-requests", reply_u64(reply, TEPLANE_A_REQUESTS));
	print_number(PRINT_KEYED, "path-replies", reply_u64(reply, TEPLANE_A_REPLIES));
	print_number(PRINT_KEYED, "unanswered", reply_u64(reply, TEPLANE_A_UNANSWERED));
	print_number(PRINT_KEYED, "loops", reply_u64(reply, TEPLANE_A_LOOPS));
	print_drops(reply->attrs[TEPLANE_A_DROPS]);
	print_array("port");
}

static void print_port(const struct reply *reply)
{
	print_element_begin("port");
	print_detail_line();
	print_word("port");
	print_string(PRINT_BARE, "iface", reply_interface(reply, TEPLANE_A_PORT));
	port_print_counters(reply);
	print_nested_end();
}

/* One entry, made of two dumps. */
static int stats_show(struct words *words, struct request *request)
{
	int status = words_end(words) ?: request_dump(request, print_device);

	if (status)
		return status;
	request_init(request, TEPLANE_CMD_PORT_GET);
	status = request_dump(request, print_port);
	print_entry_end();
	print_list_end();
	return status;
}

static const struct verb verbs[] = {
	{ "show", stats_show, TEPLANE_CMD_STATS_GET },
	{ 0 },
};

const struct object stats_object = {
	.name = "stats",
	.usage = "stats\n",
	.verbs = verbs,
};
