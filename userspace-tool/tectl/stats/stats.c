// SPDX-License-Identifier: GPL-2.0
#include "stats.h"
#include "drops.h"
#include "tectl/cli/session.h"
#include "tectl/grammar/show.h"

#define MIN_INTERVAL 10
#define MAX_INTERVAL 3600000

static struct options {
	bool watch, prometheus, summary;
	uint32_t interval, count;
} options;

static void print_drops(const struct teplane_stats *stats)
{
	print_object_begin("drop");
	for (size_t reason = 1; reason < stats->drop_count; reason++) {
		print_detail_line();
		print_word("drop");
		print_number(PRINT_KEYED, drop_name(reason), stats->drops[reason]);
	}
	print_nested_end();
}

static int print_device(const struct teplane_stats *stats, void *begun)
{
	row_begin(begun);
	print_interface(PRINT_BARE, "name", stats->device);
	print_detail_line();
	print_number(PRINT_KEYED, "icmp-sent", stats->icmp_sent);
	print_number(PRINT_KEYED, "icmp-limited", stats->icmp_limited);
	print_detail_line();
	print_number(PRINT_KEYED, "stations", stats->stations);
	print_number(PRINT_KEYED, "path-requests", stats->requests);
	print_number(PRINT_KEYED, "path-replies", stats->replies);
	print_number(PRINT_KEYED, "unanswered", stats->unanswered);
	print_number(PRINT_KEYED, "loops", stats->loops);
	print_drops(stats);
	print_array("port");
	return 0;
}

static int print_port(const struct teplane_port *port, void *context)
{
	(void)context;
	print_element_begin("port");
	print_detail_line();
	print_word("port");
	print_interface(PRINT_BARE, "iface", port->ifindex);
	port_print_counters(port);
	print_nested_end();
	return 0;
}

/* One entry, made of two listings. Returns the library's result. */
static int print_counters(uint32_t device)
{
	bool begun = false;
	int result = teplane_stats_get(session.te, device, print_device, &begun);

	if (begun && result >= 0)
		result = teplane_port_list(session.te, device, print_port, NULL);
	if (begun)
		print_entry_end();
	return rows_end(begun, result);
}

static int parse_watch(struct words *words)
{
	bool has_interval = false, has_count = false;
	int status = STATUS_DONE;

	while (!status) {
		if (words_accept_once(words, "interval", &has_interval))
			status = words_value(words, "interval", parse_time, MIN_INTERVAL,
					     MAX_INTERVAL, &options.interval);
		else if (words_accept_once(words, "count", &has_count))
			status = words_number(words, "count", 1, UINT32_MAX, &options.count);
		else
			break;
	}
	return status;
}

static int parse_options(struct words *words, struct request *request)
{
	(void)request;
	options = (struct options){ .interval = 1000 };
	if (words_accept_once(words, "--watch", &options.watch))
		return parse_watch(words);
	options.summary = words_accept_unlisted(words, "--summary");
	options.prometheus = words_accept(words, "--prometheus");
	if (!options.prometheus)
		return options.summary ? bad_usage("--summary goes with --prometheus") :
					 STATUS_DONE;
	words_accept_once(words, "--summary", &options.summary);
	return print_is_json() ? bad_usage("give either -j or --prometheus, not both") :
				 STATUS_DONE;
}

static int stats_show(struct request *request)
{
	int status;

	if (options.prometheus)
		return prometheus_print(options.summary);
	if (options.watch)
		return watch_run(options.interval, options.count);
	status = request_resolve(request);
	return status ?: request_finish(request, print_counters(request->ifindex));
}

static int stats_reset(struct teplane *te, struct request *request)
{
	return teplane_stats_reset(te, request->ifindex);
}

static const struct verb verbs[] = {
	{ "show", parse_options, .run = stats_show },
	{ "reset", .send = stats_reset },
	{ 0 },
};

const struct object stats_object = {
	.name = "stats",
	.usage = "stats  [--watch [interval TIME] [count N] | --prometheus [--summary] | reset]\n",
	.is_verb = true,
	.verbs = verbs,
};
