// SPDX-License-Identifier: GPL-2.0
#include "command.h"
#include "hops.h"
#include "lib/print.h"
#include "put.h"
#include "session.h"
#include "target.h"

static int parse_label(struct words *words, struct request *request)
{
	if (words_left(words))
		request_mention(request, "label", *words->next);
	return put_number(words, request, TEPLANE_A_LABEL, "label", 1, TEPLANE_MAX_LABEL);
}

static int parse_entry(struct words *words, struct request *request)
{
	int status = parse_label(words, request);
	struct target target = { 0 };

	status = status ?: target_parse(words, request, &target);
	status = status ?: words_end(words);
	return status ?: target_require(&target, "label");
}

static void print_key(const struct reply *reply)
{
	print_number(PRINT_BARE, "label", reply_u32(reply, TEPLANE_A_LABEL));
}

static void print_label(const struct reply *reply)
{
	print_key(reply);
	target_print(reply);
	if (session.statistics) {
		print_detail_line();
		print_number(PRINT_KEYED, "packets", reply_u64(reply, TEPLANE_A_RX_PACKETS));
		print_number(PRINT_KEYED, "bytes", reply_u64(reply, TEPLANE_A_RX_BYTES));
	}
	hops_print_details(reply);
}

static int label_show(struct request *request)
{
	return request_show(request, print_label);
}

static const struct verb verbs[] = {
	{ "add", TEPLANE_CMD_LABEL_ADD, parse_entry, request_send },
	{ "replace", TEPLANE_CMD_LABEL_REPLACE, parse_entry, request_send },
	{ "del", TEPLANE_CMD_LABEL_DEL, parse_label, request_send },
	{ "flush", TEPLANE_CMD_LABEL_FLUSH, owner_filter_parse, request_send },
	{ "show", TEPLANE_CMD_LABEL_GET, owner_filter_parse, label_show },
	{ 0 },
};

const struct object label_object = {
	.name = "label",
	.usage =
		"label  add|replace LABEL TARGET [proto OWNER] | del LABEL | show|flush [proto OWNER]\n",
	.has_hops = true,
	.verbs = verbs,
	.print_key = print_key,
	.print_value = target_print,
	.list = TEPLANE_CMD_LABEL_GET,
};
