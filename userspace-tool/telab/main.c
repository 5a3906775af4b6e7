// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "command.h"
#include "lib/print.h"
#include "lib/report.h"
#include "lib/text.h"
#include "lib/version.h"
#include "scale.h"
#include "state.h"
#include "tool.h"

#define DEFAULT_DURATION 10000
#define MIN_DURATION 100
#define MAX_DURATION 86400000

struct command {
	const char *name;
	const char *grammar;
	command_function *run;
	const char *options; /* the codes of those that it takes */
	int min_words;
	int max_words;
	bool needs_root;
	bool needs_lab;
};

static const struct command commands[] = {
	{ "up", " DIR [--scale FACTOR]", command_up, "S", 1, 1, true, false },
	{ "show", " [--json]", command_show, "jp", 0, 0, false, true },
	{ "exec", " NODE[.host] [COMMAND...]", command_exec, "", 1, INT_MAX, true, true },
	{ "link", " NODE NODE down|up", command_link, "", 3, 3, true, true },
	{ "traffic", " [--duration TIME] [--load FACTOR] [--json]", command_traffic, "DLjp", 0, 0,
	  true, true },
	{ "down", "", command_down, "", 0, 0, true, false },
};

#define COMMAND_COUNT (sizeof(commands) / sizeof(*commands))

static const struct option long_options[] = {
	{ "scale", required_argument, NULL, 'S' },
	{ "duration", required_argument, NULL, 'D' },
	{ "load", required_argument, NULL, 'L' },
	{ "json", no_argument, NULL, 'j' },
	{ "pretty", no_argument, NULL, 'p' },
	{ "help", no_argument, NULL, 'h' },
	{ NULL, 0, NULL, 0 },
};

static struct {
	bool json;
	bool pretty;
	bool help;
} flags;

static int help(void)
{
	for (size_t i = 0; i < COMMAND_COUNT; i++)
		printf("%6s telab %s%s\n", i ? "" : "usage:", commands[i].name,
		       commands[i].grammar);
	puts("\nBuilds the network that \"teplan solve --out DIR\" planned, out of namespaces.\n\n"
	     "  --scale FACTOR   multiply every rate and demand, as by 1/1000; by default, to fit\n"
	     "  --duration TIME  offer the demands for this long (10s)\n"
	     "  --load FACTOR    offer this many times the demands (1)\n"
	     "  -j, --json       print JSON; -p or --pretty indents it\n"
	     "  --version        print the version; it goes in place of a command\n\n"
	     "Exit status: 0 done, 1 bad usage or a bad file, 2 refused; for exec, the command's.");
	return STATUS_DONE;
}

static const struct command *find_command(const char *word)
{
	const char *names[COMMAND_COUNT], *nearest;

	for (size_t i = 0; i < COMMAND_COUNT; i++) {
		if (!strcmp(word, commands[i].name))
			return &commands[i];
		names[i] = commands[i].name;
	}
	nearest = text_nearest(word, names, COMMAND_COUNT);
	if (nearest)
		report("unknown command \"%s\"; did you mean \"%s\"?", word, nearest);
	else
		report("unknown command \"%s\"; see \"telab help\"", word);
	return NULL;
}

static int misused(const struct command *command)
{
	return bad_usage("usage: telab %s%s", command->name, command->grammar);
}

static int take_option(int code, struct request *request)
{
	flags.json |= code == 'j';
	flags.pretty |= code == 'p';
	flags.help |= code == 'h';
	if (code == 'S')
		return parse_factor("scale", optarg, &request->scale);
	if (code == 'L')
		return parse_factor("load", optarg, &request->load);
	if (code == 'D')
		return parse_time("duration", optarg, MIN_DURATION, MAX_DURATION,
				  &request->duration);
	return STATUS_DONE;
}

/* @argv begins with the command's name. */
static int parse_words(const struct command *command, int argc, char **argv,
		       struct request *request)
{
	/* What follows the node is not ours to read. */
	const char *letters = command->run == command_exec ? "+:jph" : ":jph";
	int code;

	while ((code = getopt_long(argc, argv, letters, long_options, NULL)) != -1) {
		if (code != 'h' && !strchr(command->options, code))
			return misused(command);
		if (take_option(code, request))
			return STATUS_USAGE;
	}
	request->words = argv + optind;
	argc -= optind;
	if (!flags.help && (argc < command->min_words || argc > command->max_words))
		return misused(command);
	return STATUS_DONE;
}

static int run(int argc, char **argv, struct request *request)
{
	const struct command *command;

	if (argc < 2)
		return bad_usage("no command given; see \"telab help\"");
	if (!strcmp(argv[1], "help") || !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
		return help();
	if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V")) {
		version_print("telab");
		return STATUS_DONE;
	}
	command = find_command(argv[1]);
	if (!command || parse_words(command, argc - 1, argv + 1, request))
		return STATUS_USAGE;
	if (flags.help)
		return help();
	if (command->needs_root && geteuid())
		return refused("\"telab %s\" needs root; run it with sudo", command->name);
	if (command->needs_lab && state_load(&request->lab))
		return STATUS_REFUSED;
	print_setup(flags.json, flags.pretty);
	tool_extend_path();
	return command->run(request);
}

int main(int argc, char **argv)
{
	struct request request = { .load = 1, .duration = DEFAULT_DURATION };
	int status = run(argc, argv, &request);

	lab_free(&request.lab);
	if ((fflush(stdout) || ferror(stdout)) && !status)
		status = bad_usage("cannot write the output: %s", strerror(errno));
	return status;
}
