// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "command.h"
#include "hops.h"
#include "lib/print.h"
#include "put.h"
#include "show.h"
#include "target.h"

/* What a route has had so far. */
struct route {
	struct teplane_address dst;
	bool from, iif, dscp, metric;
	struct target target;
};

static void put_prefix(struct request *request, enum teplane_attr type, enum teplane_attr len_type,
		       const struct teplane_address *prefix)
{
	mnl_attr_put(request->message, type, prefix->size, prefix->bytes);
	request_put_u32(request, len_type, prefix->len);
}

/* As for ip, "default" is IPv4 unless the first address after it is IPv6. */
static const char *default_prefix(const struct words *words)
{
	for (char **word = words->next; word + 1 < words->end; word++)
		if (!strcmp(*word, "from") || !strcmp(*word, "via"))
			return strchr(word[1], ':') ? "::/0" : "0.0.0.0/0";
	return "0.0.0.0/0";
}

static int parse_destination(struct words *words, struct request *request, struct route *route)
{
	const char *text;

	if (words_text(words, "prefix", &text))
		return STATUS_USAGE;
	if (!strcmp(text, "default"))
		text = default_prefix(words);
	if (parse_prefix("prefix", text, &route->dst))
		return STATUS_USAGE;
	request_mention(request, "", text);
	put_prefix(request, TEPLANE_A_DST, TEPLANE_A_DST_LEN, &route->dst);
	return STATUS_DONE;
}

static int parse_source(struct words *words, struct request *request, const struct route *route)
{
	struct teplane_address src;
	const char *text;

	if (words_text(words, "source prefix", &text) || parse_prefix("from", text, &src))
		return STATUS_USAGE;
	if (src.size != route->dst.size)
		return bad_usage("from %s is not of the same address family as the prefix", text);
	put_prefix(request, TEPLANE_A_SRC, TEPLANE_A_SRC_LEN, &src);
	return STATUS_DONE;
}

static int parse_selector(struct words *words, struct request *request, struct route *route)
{
	if (words_accept_once(words, "from", &route->from))
		return parse_source(words, request, route);
	if (words_accept_once(words, "iif", &route->iif))
		return put_interface(words, request, TEPLANE_A_IIF, "port");
	if (words_accept_once(words, "dscp", &route->dscp))
		return put_number(words, request, TEPLANE_A_DSCP, "dscp", 0, TEPLANE_MAX_DSCP);
	if (words_accept_once(words, "metric", &route->metric))
		return put_number(words, request, TEPLANE_A_METRIC, "metric", 0, UINT32_MAX);
	return STATUS_DONE;
}

/* After the prefix the parts may come in any order, as they may for ip. */
static int parse_route(struct words *words, struct request *request, bool has_target)
{
	struct route route = { 0 };
	int status = parse_destination(words, request, &route);
	char **before = NULL;

	while (!status && words->next != before) {
		before = words->next;
		status = parse_selector(words, request, &route);
		if (has_target)
			status = status ?: target_parse(words, request, &route.target);
	}
	status = status ?: words_end(words);
	return status || !has_target ? status : target_require(&route.target, "route");
}

static int parse_entry(struct words *words, struct request *request)
{
	return parse_route(words, request, true);
}

static int parse_match(struct words *words, struct request *request)
{
	return parse_route(words, request, false);
}

static void print_prefix(enum print_style style, const char *key, const struct reply *reply,
			 enum teplane_attr type, enum teplane_attr len_type)
{
	struct teplane_address prefix = reply_address(reply, type);
	char text[VALUE_TEXT_SIZE];

	prefix.len = reply_u32(reply, len_type);
	print_string(style, key, format_prefix(&prefix, text));
}

static void print_key(const struct reply *reply)
{
	uint32_t metric = reply_u32(reply, TEPLANE_A_METRIC);

	print_prefix(PRINT_BARE, "prefix", reply, TEPLANE_A_DST, TEPLANE_A_DST_LEN);
	if (reply_u32(reply, TEPLANE_A_SRC_LEN))
		print_prefix(PRINT_KEYED, "from", reply, TEPLANE_A_SRC, TEPLANE_A_SRC_LEN);
	print_interface(PRINT_KEYED, "iif", reply, TEPLANE_A_IIF);
	if (reply->attrs[TEPLANE_A_DSCP])
		print_number(PRINT_KEYED, "dscp", reply_u32(reply, TEPLANE_A_DSCP));
	print_number(print_unless(!metric), "metric", metric);
}

static void print_route(const struct reply *reply)
{
	print_key(reply);
	target_print(reply);
	hops_print_details(reply);
}

static int route_show(struct request *request)
{
	return request_show(request, print_route);
}

static const struct verb verbs[] = {
	{ "add", TEPLANE_CMD_ROUTE_ADD, parse_entry, request_send },
	{ "replace", TEPLANE_CMD_ROUTE_REPLACE, parse_entry, request_send },
	{ "del", TEPLANE_CMD_ROUTE_DEL, parse_match, request_send },
	{ "flush", TEPLANE_CMD_ROUTE_FLUSH, owner_filter_parse, request_send },
	{ "show", TEPLANE_CMD_ROUTE_GET, owner_filter_parse, route_show },
	{ 0 },
};

const struct object route_object = {
	.name = "route",
	.usage =
		"route  add|replace MATCH TARGET [proto OWNER] | del MATCH | show|flush [proto OWNER]\n",
	.has_hops = true,
	.verbs = verbs,
	.print_key = print_key,
	.print_value = target_print,
	.list = TEPLANE_CMD_ROUTE_GET,
};
