// SPDX-License-Identifier: GPL-2.0
/* tectl, from main() to the netlink message. An input's first line is the command line, split at
 * spaces. The rest is standard input, and any file that is named. Leading "!"s make the kernel
 * refuse, and their number picks the error.
 */
#include <errno.h>
#include <string.h>

#include "../fuzzer.h"
#include "host.h"
#include "lib/report.h"
#include "socket.h"
#include "tectl/cli/session.h"

int tool_main(int argc, char **argv);

static const int errors[] = { 0, EINVAL, ENXIO, ENOENT, EEXIST, EBUSY, ENODEV, ELOOP, EPERM };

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

/* True if standard error has a line that is no warning. */
static bool has_error(const struct host_output *output)
{
	for (const char *line = output->err; *line; line = strchr(line, '\n') + 1)
		if (!memmem(line, strcspn(line, "\n"), ": warning: ", strlen(": warning: ")))
			return true;
	return false;
}

static int run(const char *line, const void *file, size_t size, struct host_output *output)
{
	unsigned int changes = kernel.changes;
	int argc, status;
	char **argv = split(line, &argc);

	session = (struct session){ 0 };
	host_begin(file, size, output);
	status = tool_main(argc, argv);
	host_end();

	CHECK(status >= STATUS_DONE && status <= STATUS_DIFFERENT && !kernel.sockets);
	CHECK(status == STATUS_USAGE || status == STATUS_REFUSED ? output->err_size :
								   !has_error(output));
	CHECK(status == STATUS_DONE || status == STATUS_REFUSED || session.in_batch ||
	      kernel.changes == changes);
	CHECK(strstr(line, "--complete ") != line || (!status && kernel.changes == changes));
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
	size_t marks = strspn(line, "!");
	struct host_output output;

	kernel = (struct kernel){ .refuses = errors[marks % (sizeof(errors) / sizeof(*errors))] };
	run(line + marks, data + len, size - len, &output);
	host_output_free(&output);
	free(line);
	if (kernel.holds)
		check_round_trip();
	return 0;
}
