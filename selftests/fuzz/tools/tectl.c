// SPDX-License-Identifier: GPL-2.0
/* tectl, from main() to the netlink message. An input's first line is the command line, split at
 * spaces. The rest is standard input, and any file that is named. A leading "!" makes the kernel
 * refuse.
 */
#include <getopt.h>
#include <string.h>

#include "../fuzzer.h"
#include "host.h"
#include "lib/report.h"
#include "socket.h"
#include "tectl/session.h"

int tool_main(int argc, char **argv);

static const char *const objects[__TEPLANE_CMD_COUNT] = {
	[TEPLANE_CMD_GROUP_GET] = "group",
	[TEPLANE_CMD_ROUTE_GET] = "route",
	[TEPLANE_CMD_LABEL_GET] = "label",
	[TEPLANE_CMD_PORT_GET] = "port",
};

/* Each word has a block of its own, so that a read past its end is seen. */
static char **split(const char *line, int *count)
{
	char **words = must_have(calloc(strlen(line) + 3, sizeof(*words)));

	words[0] = must_have(strdup("tectl"));
	for (*count = 1; *line && *line != '\n'; ++*count) {
		size_t len = strcspn(line, " \n");

		words[*count] = must_have(strndup(line, len));
		line += len + (line[len] == ' ');
	}
	return words;
}

static int run(const char *line, const void *file, size_t size, struct host_output *output)
{
	unsigned int changes = kernel.changes;
	int argc, status;
	char **argv = split(line, &argc);

	session = (struct session){ 0 };
	optind = 0;
	/* This resets getopt, which would otherwise go on inside the last run's word. */
	getopt_long_only(1, argv, "+", (const struct option[]){ { 0 } }, NULL);
	host_begin(file, size, output);
	status = tool_main(argc, argv);
	host_end();

	CHECK(status == STATUS_DONE || status == STATUS_USAGE || status == STATUS_REFUSED);
	CHECK(!status == !output->err_size && !kernel.sockets);
	CHECK(status != STATUS_USAGE || session.in_batch || kernel.changes == changes);
	while (argc--)
		free(argv[argc]);
	free(argv);
	return status;
}

/* Returns the output of a command that must succeed. */
static char *run_verb(const char *verb, const char *rest)
{
	struct host_output output;
	char *line;

	CHECK(asprintf(&line, "-d te0 %s %s %s", objects[kernel.holds], verb, rest) > 0);
	CHECK(run(line, "", 0, &output) == STATUS_DONE);
	free(line);
	free(output.err);
	return output.out;
}

/* "show" prints lines that "add" accepts, and that mean the same. */
static void check_round_trip(void)
{
	char *shown = run_verb("show", ""), *again;

	free(run_verb("add", shown));
	again = run_verb("show", "");
	CHECK(!strcmp(shown, again));
	free(shown);
	free(again);
}

int fuzz_input(const uint8_t *data, size_t size)
{
	const uint8_t *end = memchr(data, '\n', size);
	size_t len = end ? (size_t)(end - data) + 1 : size;
	char *line = must_have(strndup((const char *)data, len));
	struct host_output output;

	kernel = (struct kernel){ .refuses = *line == '!' };
	run(line + kernel.refuses, data + len, size - len, &output);
	host_output_free(&output);
	free(line);
	if (kernel.holds)
		check_round_trip();
	return 0;
}
