// SPDX-License-Identifier: GPL-2.0
#include "hops.h"
#include "algo.h"
#include "lib/print.h"
#include "ops.h"
#include "put.h"
#include "session.h"
#include "show.h"

const char hops_usage[] =
	"MATCH  := PREFIX [from PREFIX] [iif PORT] [dscp N] [metric N]\n"
	"TARGET := group ID | blackhole | notify | stack | HOPS\n"
	"HOPS   := HOP | [algo ALGO] [hash l3|l4] MEMBER [MEMBER]...\n"
	"MEMBER := nexthop { HOP | group ID } [weight N] [rate RATE] [backup]\n"
	"HOP    := [OP]... [[via ADDRESS] dev PORT]\n"
	"OP     := push LABEL [clear | gpt src ADDRESS dst ADDRESS] | swap LABEL | pop | decap\n"
	"ALGO   := hash-threshold | modulo | hrw | resilient | round-robin | random | replicate\n"
	"        | adaptive [gap TIME] | spill [limit PERCENT] [block BYTES]\n"
	"        | lcm [congestion PERCENT] [mean PERCENT] [alpha FRACTION] [interval TIME]\n"
	"OWNER  := static | kernel | tesigd\n";

names owners = {
	[TEPLANE_OWNER_STATIC] = "static",
	[TEPLANE_OWNER_KERNEL] = "kernel",
	[TEPLANE_OWNER_TESIGD] = "tesigd",
	NULL,
};

/* Each has the words of the one before it, and more. */
enum hop_form {
	FORM_PLAIN,
	FORM_PATH,   /* or a group */
	FORM_MEMBER, /* with a weight, a rate and "backup" */
};

/* The words that a next hop has had. */
struct seen {
	bool via, dev, group, weight, rate, backup;
	unsigned int ops;
	unsigned int *group_ops;
};

int group_id_parse(struct words *words, struct request *request)
{
	if (words_left(words))
		request_mention(request, "group", *words->next);
	return put_number(words, request, TEPLANE_A_GROUP, "group ID", 1, UINT32_MAX);
}

int owner_parse(struct words *words, struct request *request, bool *seen)
{
	if (!words_accept_once(words, "proto", seen))
		return STATUS_DONE;
	return put_choice(words, request, TEPLANE_A_OWNER, "owner", owners);
}

/* Takes one word and its value, or returns -1 if the next word is not a next hop's. */
static int parse_hop_word(struct words *words, struct request *request, enum hop_form form,
			  struct seen *seen)
{
	if (op_comes_next(words)) {
		if (++seen->ops > TEPLANE_MAX_OPS)
			return bad_usage("a next hop has at most %d label operations",
					 TEPLANE_MAX_OPS);
		return op_parse(words, request, seen->group_ops);
	}
	if (words_accept_once(words, "via", &seen->via))
		return put_address(words, request, TEPLANE_A_VIA, "via");
	if (words_accept_once(words, "dev", &seen->dev))
		return put_interface(words, request, TEPLANE_A_PORT, "port");
	if (form == FORM_PLAIN)
		return -1;
	if (words_accept_once(words, "group", &seen->group))
		return group_id_parse(words, request);
	if (form == FORM_PATH)
		return -1;
	if (words_accept_once(words, "weight", &seen->weight))
		return put_number(words, request, TEPLANE_A_WEIGHT, "weight", 1,
				  TEPLANE_MAX_WEIGHT);
	if (words_accept_once(words, "rate", &seen->rate))
		return put_rate(words, request);
	if (!words_accept_once(words, "backup", &seen->backup))
		return -1;
	mnl_attr_put(request->message, TEPLANE_A_BACKUP, 0, "");
	return STATUS_DONE;
}

static int parse_hop(struct words *words, struct request *request, enum hop_form form,
		     unsigned int *group_ops)
{
	struct nlattr *nest = mnl_attr_nest_start(request->message, TEPLANE_A_HOP);
	struct seen seen = { .group_ops = group_ops };
	int status;

	do
		status = parse_hop_word(words, request, form, &seen);
	while (!status);
	if (status > 0)
		return status;
	mnl_attr_nest_end(request->message, nest);

	if (seen.group && (seen.via || seen.dev))
		return bad_usage("a next hop is either \"group ID\" or \"[via ADDRESS] dev PORT\"");
	if (seen.group && seen.ops)
		return bad_usage("label operations go inside the group, not beside \"group ID\"");
	if (seen.group || seen.dev || (seen.ops && !seen.via))
		return STATUS_DONE;
	if (words_left(words) && !words_at(words, "nexthop"))
		return bad_usage("a next hop needs \"dev PORT\", but \"%s\" comes next; %s",
				 *words->next, words_hint(words));
	return bad_usage("a next hop needs \"dev PORT\"");
}

int path_parse(struct words *words, struct request *request)
{
	unsigned int ops = 0;

	words_accept(words, "nexthop");
	return parse_hop(words, request, FORM_PATH, &ops);
}

int hops_parse(struct words *words, struct request *request, bool *found)
{
	bool has_algo = false, has_hash = false;
	int status = STATUS_DONE, count = 0;
	unsigned int ops = 0;

	*found = words_at(words, "via") || words_at(words, "dev") || op_comes_next(words);
	if (*found)
		return parse_hop(words, request, FORM_PLAIN, &ops);

	while (!status) {
		if (words_accept_once(words, "algo", &has_algo))
			status = algo_parse(words, request);
		else if (words_accept_once(words, "hash", &has_hash))
			status = hash_parse(words, request);
		else if (!words_accept(words, "nexthop"))
			break;
		else if (++count > TEPLANE_MAX_HOPS)
			status = bad_usage("a group has at most %d next hops", TEPLANE_MAX_HOPS);
		else
			status = parse_hop(words, request, FORM_MEMBER, &ops);
	}
	*found = count;
	status = status ?: algo_refuse_setting(words);
	if (!status && !count && (has_algo || has_hash))
		return bad_usage("\"nexthop\" must follow \"%s\"%s%s", words->next[-1],
				 words_left(words) ? "; " : "",
				 words_left(words) ? words_hint(words) : "");
	return status;
}

void owner_print(const struct reply *entry)
{
	uint32_t owner = reply_u32(entry, TEPLANE_A_OWNER);

	print_string(print_unless(owner == TEPLANE_OWNER_STATIC), "proto", name_of(owners, owner));
	if (entry->attrs[TEPLANE_A_MIRRORED])
		print_flag(PRINT_JSON_ONLY, "mirrored", true);
}

void path_print(const struct reply *hop)
{
	ops_print(hop);
	if (hop->attrs[TEPLANE_A_GROUP])
		print_number(PRINT_KEYED, "group", reply_u32(hop, TEPLANE_A_GROUP));
	print_address(PRINT_KEYED, "via", hop, TEPLANE_A_VIA);
	print_interface(PRINT_KEYED, "dev", hop, TEPLANE_A_PORT);
}

static void print_state(const struct reply *hop)
{
	if (session.statistics) {
		print_number(PRINT_KEYED, "packets", reply_u64(hop, TEPLANE_A_TX_PACKETS));
		print_number(PRINT_KEYED, "bytes", reply_u64(hop, TEPLANE_A_TX_BYTES));
	}
	if (session.statistics && hop->attrs[TEPLANE_A_LOAD]) {
		print_rate(PRINT_KEYED, "rate", hop, TEPLANE_A_CAPACITY);
		print_percent(PRINT_KEYED, "load", hop, TEPLANE_A_LOAD);
		print_percent(PRINT_KEYED, "share", hop, TEPLANE_A_SHARE);
		print_flag(PRINT_KEYED, "reported", hop->attrs[TEPLANE_A_REPORTED]);
	}
	print_flag(PRINT_KEYED, "dead", hop->attrs[TEPLANE_A_DEAD]);
}

/* True if the grammar's plain HOP says all that there is to say. */
static bool is_plain(const struct reply *entry)
{
	struct reply hop = { 0 };

	return !reply_u32(entry, TEPLANE_A_ALGO) && !reply_u32(entry, TEPLANE_A_HASH) &&
	       reply_next_nest(entry, TEPLANE_A_HOP, &hop) &&
	       reply_u32_or(&hop, TEPLANE_A_WEIGHT, 1) == 1 && !hop.attrs[TEPLANE_A_GROUP] &&
	       !reply_u64(&hop, TEPLANE_A_RATE) && !hop.attrs[TEPLANE_A_BACKUP] &&
	       !reply_next_nest(entry, TEPLANE_A_HOP, &hop);
}

void hops_print(const struct reply *entry)
{
	bool plain = is_plain(entry);
	struct reply hop = { 0 };

	algo_print(entry, false);
	print_array("nexthop");
	while (reply_next_nest(entry, TEPLANE_A_HOP, &hop)) {
		uint32_t weight = reply_u32_or(&hop, TEPLANE_A_WEIGHT, 1);

		print_element_begin("nexthop");
		if (!plain)
			print_word("nexthop");
		path_print(&hop);
		print_number(print_unless(weight == 1), "weight", weight);
		print_rate(PRINT_KEYED, "rate", &hop, TEPLANE_A_RATE);
		print_flag(PRINT_KEYED, "backup", hop.attrs[TEPLANE_A_BACKUP]);
		if (print_is_json())
			print_state(&hop);
		print_nested_end();
	}
}

void hops_print_details(const struct reply *entry)
{
	struct reply hop = { 0 };

	while (session.statistics && !print_is_json() &&
	       reply_next_nest(entry, TEPLANE_A_HOP, &hop)) {
		print_detail_line();
		path_print(&hop);
		print_state(&hop);
	}
}
