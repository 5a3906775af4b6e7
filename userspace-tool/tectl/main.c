// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

#include "command.h"
#include "lib/ifname.h"
#include "lib/lines.h"
#include "lib/print.h"
#include "lib/version.h"
#include "session.h"

struct options {
	bool json;
	bool pretty;
	bool help;
	bool version;
	const char *netns;
	const char *batch;
};

static int parse_options(int argc, char **argv, struct options *options)
{
	static const struct option long_options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "pretty", no_argument, NULL, 'p' },
		{ "stats", no_argument, NULL, 's' },
		{ "statistics", no_argument, NULL, 's' },
		{ "netns", required_argument, NULL, 'n' },
		{ "device", required_argument, NULL, 'd' },
		{ "batch", required_argument, NULL, 'b' },
		{ "dry-run", no_argument, NULL, 'D' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};

	for (;;) {
		const char *word = argv[optind];

		switch (getopt_long_only(argc, argv, "+:jpsn:d:b:hV", long_options, NULL)) {
		case -1:
			return STATUS_DONE;
		case 'j':
			options->json = true;
			break;
		case 'p':
			options->pretty = true;
			break;
		case 's':
			session.statistics = true;
			break;
		case 'n':
			options->netns = optarg;
			break;
		case 'd':
			if (parse_ifname(optarg))
				return STATUS_USAGE;
			session_use(optarg);
			session.device_is_option = true;
			break;
		case 'b':
			options->batch = optarg;
			break;
		case 'D':
			session.dry_run = true;
			break;
		case 'h':
			options->help = true;
			break;
		case 'V':
			options->version = true;
			break;
		case ':':
			return bad_usage("option %s needs a value", word);
		default:
			return bad_usage("unknown option %s; see \"tectl help\"", word);
		}
	}
}

static int enter_namespace(const char *name)
{
	char path[PATH_MAX];
	int fd, error;

	if (!*name || strchr(name, '/'))
		return bad_usage("\"%s\" is not a namespace's name; see \"ip netns list\"", name);
	snprintf(path, sizeof(path), "/var/run/netns/%s", name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return bad_usage("cannot open network namespace %s: %s", name, strerror(errno));
	error = setns(fd, CLONE_NEWNET) ? errno : 0;
	close(fd);
	if (error)
		return refused("cannot enter network namespace %s: %s", name, strerror(error));
	return STATUS_DONE;
}

/* Stops at the first line that fails. The lines before it have been carried out. */
static int run_batch(const char *path)
{
	struct lines *lines = lines_open(path);
	int status;

	if (!lines)
		return STATUS_USAGE;
	session.in_batch = true;
	lines->endless = true;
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
	struct options options = { 0 };
	struct words words;
	int status = parse_options(argc, argv, &options);

	if (status)
		return status;
	if (options.help) {
		command_help();
		return STATUS_DONE;
	}
	if (options.version) {
		version_print("tectl");
		return STATUS_DONE;
	}
	words_init(&words, argv + optind, argc - optind);
	if (options.batch && words_left(&words))
		return bad_usage("give either a command or -b FILE, not both");
	if (!options.batch && !words_left(&words))
		return bad_usage("no command given; see \"tectl help\"");

	print_setup(options.json, options.pretty);
	status = options.netns ? enter_namespace(options.netns) : STATUS_DONE;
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
