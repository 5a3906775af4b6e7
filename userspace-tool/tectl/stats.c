// SPDX-License-Identifier: GPL-2.0
#include "stats.h"
#include "command.h"
#include "drops.h"
#include "show.h"

#define MIN_INTERVAL 10
#define MAX_INTERVAL 3600000

static struct options {
	bool watch, prometheus;
	uint32_t interval, count;
} options;

static void print_drops(const struct reply *reply)
{
	print_object_begin("drop");
	for (size_t reason = 1; reason < drops_end(reply); reason++) {
		print_detail_line();
		print_word("drop");
		print_number(PRINT_KEYED, drop_name(reason), drops_of(reply, reason));
	}
	print_nested_end();
}

static void print_device(const struct reply *reply)
{
	print_list_begin();
	print_entry_begin();
	print_interface(PRINT_BARE, "name", reply, TEPLANE_A_DEVICE);
	print_detail_line();
	print_number(PRINT_KEYED, "icmp-sent", reply_u64(reply, TEPLANE_A_ICMP_SENT));
	print_number(PRINT_KEYED, "icmp-limited", reply_u64(reply, TEPLANE_A_ICMP_LIMITED));
	print_detail_line();
	print_number(PRINT_KEYED, "stations", reply_u32(reply, TEPLANE_A_STATIONS));
	print_number(PRINT_KEYED, "path-requests", reply_u64(reply, TEPLANE_A_REQUESTS));
	print_number(PRINT_KEYED, "path-replies", reply_u64(reply, TEPLANE_A_REPLIES));
	print_number(PRINT_KEYED, "unanswered", reply_u64(reply, TEPLANE_A_UNANSWERED));
	print_number(PRINT_KEYED, "loops", reply_u64(reply, TEPLANE_A_LOOPS));
	print_drops(reply);
	print_array("port");
}

static void print_port(const struct reply *reply)
{
	print_element_begin("port");
	print_detail_line();
	print_word("port");
	print_interface(PRINT_BARE, "iface", reply, TEPLANE_A_PORT);
	port_print_counters(reply);
	print_nested_end();
}

/* One entry, made of two dumps. */
static int print_counters(struct request *request)
{
	int status = request_dump(request, print_device);

	if (status)
		return status;
	request_init(request, TEPLANE_CMD_PORT_GET);
	status = request_dump(request, print_port);
	print_entry_end();
	print_list_end();
	return status;
}

static int take_value(struct words *words, const char *what, value_parser *parse, uint32_t min,
		      uint32_t max, uint32_t *value)
{
	const char *text;

	return words_text(words, what, &text) ?: parse(what, text, min, max, value);
}

static int parse_options(struct words *words, struct request *request)
{
	bool has_interval = false, has_count = false;
	int status = STATUS_DONE;

	(void)request;
	options = (struct options){ .interval = 1000 };
	options.prometheus = words_accept(words, "--prometheus");
	options.watch = !options.prometheus && words_accept(words, "--watch");
	if (options.prometheus && print_is_json())
		return bad_usage("give either -j or --prometheus, not both");
	while (!status && options.watch) {
		if (words_accept_once(words, "interval", &has_interval))
			status = take_value(words, "interval", parse_time, MIN_INTERVAL,
					    MAX_INTERVAL, &options.interval);
		else if (words_accept_once(words, "count", &has_count))
			status = take_value(words, "count", parse_number, 1, UINT32_MAX,
					    &options.count);
		else
			break;
	}
	return status;
}

static int stats_show(struct request *request)
{
	if (options.prometheus)
		return prometheus_print();
	return options.watch ? watch_run(options.interval, options.count) : print_counters(request);
}

static const struct verb verbs[] = {
	{ "show", TEPLANE_CMD_STATS_GET, parse_options, stats_show },
	{ 0 },
};

const struct object stats_object = {
	.name = "stats",
	.usage = "stats  [--watch [interval TIME] [count N] | --prometheus]\n",
	.is_verb = true,
	.verbs = verbs,
};
