// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "check.h"
#include "gravity.h"
#include "input/input.h"
#include "lib/report.h"
#include "lib/version.h"
#include "output/folder.h"
#include "output/plan_json.h"
#include "output/summary.h"
#include "show.h"

static int read_network(const struct options *options, struct network *network)
{
	if (input_topology(options->topology, network) ||
	    (options->demands && input_demands(options->demands, network)))
		return STATUS_USAGE;
	report_locate(NULL, 0);
	list_for_each(link, &network->links)
		if (link->rate <= 0)
			link->rate = options->default_rate;
	network_make_arcs(network);
	return STATUS_DONE;
}

static int solve(const struct options *options, struct network *network)
{
	struct design design;
	int status;

	if (check_rates(network) || check_reach(network) ||
	    (options->out && folder_check(options->out, network, options->signal)))
		return STATUS_USAGE;
	if (!network->demand_file) {
		report("no demands were given, so these are made up");
		gravity_add_demands(network);
	}
	list_for_each(demand, &network->demands)
		demand->bandwidth *= options->overhead;

	status = design_init(&design, network, options);
	if (!status && options->out)
		status = folder_write(options->out, &design);
	if (!status && options->json)
		plan_json_write(stdout, &design);
	else if (!status)
		summary_print(&design);
	if (!status && options->json && design.chosen->left_over > 0)
		report("not all of the demands fit; see \"left_over\"");
	design_free(&design);
	return status;
}

static int run(const struct options *options)
{
	struct network network = { 0 };
	int status = read_network(options, &network);

	if (!status && options->command == COMMAND_SHOW)
		show_network(&network, options->json);
	else if (!status)
		status = solve(options, &network);
	network_free(&network);
	return status;
}

int main(int argc, char **argv)
{
	struct options options;
	int status = options_parse(argc, argv, &options);

	if (!status && options.command == COMMAND_HELP)
		options_help();
	else if (!status && options.command == COMMAND_VERSION)
		version_print("teplan");
	else if (!status)
		status = run(&options);
	if ((fflush(stdout) || ferror(stdout)) && !status)
		return bad_usage("cannot write the output: %s", strerror(errno));
	return status;
}
