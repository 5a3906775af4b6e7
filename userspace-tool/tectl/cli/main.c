// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "command.h"
#include "complete.h"
#include "lib/lines.h"
#include "lib/print.h"
#include "lib/version.h"
#include "options.h"
#include "session.h"
#include "tectl/config/marker.h"

/* Stops at the first line that fails. The lines before it have been carried out. */
static int run_batch(const char *path)
{
	struct lines *lines = lines_open(path);
	struct markers markers;
	int status;

	if (!lines)
		return STATUS_USAGE;
	session.in_batch = true;
	lines->endless = true;
	markers_watch(&markers, lines);
	while (!(status = lines_next(lines)) && lines->count) {
		struct words words;

		words_init(&words, lines->words, lines->count);
		status = command_run(&words);
		/* A program at the other end of a pipe may be waiting for the answer. */
		fflush(stdout);
		if (status)
			break;
	}
	lines_close(lines);
	return status;
}

static int run(int argc, char **argv)
{
	struct options options;
	struct words words;
	int status = options_parse(argc, argv, &options);

	if (status)
		return status;
	if (options.complete)
		return complete(argc - options.end + 1, argv + options.end - 1);
	if (options.help) {
		command_help();
		return STATUS_DONE;
	}
	if (options.version) {
		version_print("tectl");
		return STATUS_DONE;
	}
	words_init(&words, argv + options.end, argc - options.end);
	if (options.batch && words_left(&words))
		return bad_usage("give either a command or -b FILE, not both");
	if (!options.batch && !words_left(&words))
		return bad_usage("no command given; see \"tectl help\"");

	print_setup(options.json, options.pretty);
	status = options.netns ? session_enter(options.netns) : STATUS_DONE;
	if (status)
		return status;
	return options.batch ? run_batch(options.batch) : command_run(&words);
}

int main(int argc, char **argv)
{
	int status = run(argc, argv);

	session_close();
	if ((fflush(stdout) || ferror(stdout)) && !status)
		return bad_usage("cannot write the output: %s", strerror(errno));
	return status;
}
