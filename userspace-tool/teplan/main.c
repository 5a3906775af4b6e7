// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "input/input.h"
#include "lib/report.h"
#include "show.h"

int main(int argc, char **argv)
{
	struct network network = { 0 };
	bool json = argc > 1 && !strcmp(argv[argc - 1], "--json");
	int status;

	argc -= json;
	if (argc < 3 || argc > 4 || strcmp(argv[1], "show") != 0)
		return bad_usage("usage: teplan show TOPOLOGY [DEMANDS] [--json]");
	status = input_topology(argv[2], &network);
	if (!status && argc > 3)
		status = input_demands(argv[3], &network);
	if (!status) {
		network_make_arcs(&network);
		show_network(&network, json);
	}
	network_free(&network);
	return status;
}
