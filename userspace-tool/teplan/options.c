// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/input.h"
#include "lib/report.h"
#include "lib/text.h"
#include "lib/value.h"
#include "options.h"

#define COUNT(array) (sizeof(array) / sizeof(typeof(*(array))))
#define MAX_SECONDS 1000000

static const char help[] =
	"usage: teplan show TOPOLOGY [DEMANDS] [--default-rate RATE] [--json]\n"
	"       teplan solve TOPOLOGY [DEMANDS] [OPTION]...\n"
	"       teplan --version\n"
	"\n"
	"  --method M            min-max (the default), min-tunnels, cspf, ecmp or spf\n"
	"  --default-rate RATE   for links that have none, such as 10Gbit\n"
	"  --overhead FACTOR     multiplies every demand\n"
	"  --candidates K        min-tunnels: paths to choose among, for each demand (5)\n"
	"  --min-bandwidth RATE  min-tunnels: the least that a path may carry (0)\n"
	"  --protect             add a backup around each link\n"
	"  --stack labels|cost   share tunnels, for the fewest labels or the least cost\n"
	"  --costs NAME=N,...    for --stack cost: ingress=2,egress=2,transit=5,push=1,pop=1\n"
	"  --time-limit TIME     stop searching after this many seconds (30)\n"
	"  --json                print the whole plan as JSON\n"
	"  --out DIR             write the routers' files, the lab and the report\n"
	"  --signal              with --out: leave the paths to tesigd, and write its files\n"
	"\n"
	"Files are GML, GraphML, REPETITA, SNDlib or CSV. With no demands, solve makes some up.\n"
	"Exit status: 0 done, 1 bad usage or input, 2 no plan.\n";

static const struct option known[] = {
	{ "method", required_argument, NULL, 'm' },
	{ "default-rate", required_argument, NULL, 'r' },
	{ "overhead", required_argument, NULL, 'v' },
	{ "candidates", required_argument, NULL, 'k' },
	{ "min-bandwidth", required_argument, NULL, 'b' },
	{ "protect", no_argument, NULL, 'p' },
	{ "stack", required_argument, NULL, 's' },
	{ "costs", required_argument, NULL, 'c' },
	{ "time-limit", required_argument, NULL, 't' },
	{ "json", no_argument, NULL, 'j' },
	{ "out", required_argument, NULL, 'o' },
	{ "signal", no_argument, NULL, 'g' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ NULL, 0, NULL, 0 },
};

static const struct method *const methods[] = {
	&method_min_max, &method_min_tunnels, &method_cspf, &method_ecmp, &method_spf,
};

void options_help(void)
{
	fputs(help, stdout);
}

/* Returns the index of @word, or -1 after reporting that it is none of them. */
static int choose(const char *what, const char *word, const char *const *words, size_t count)
{
	const char *meant = text_nearest(word, words, count);

	for (size_t i = 0; i < count; i++)
		if (!strcmp(word, words[i]))
			return (int)i;
	if (meant)
		report("unknown %s \"%s\"; did you mean %s?", what, word, meant);
	else
		report("unknown %s \"%s\"; see \"teplan help\"", what, word);
	return -1;
}

static int parse_decimal(const char *what, const char *text, double min, double max, double *value)
{
	char *end;

	*value = strtod(text, &end);
	if (end == text || *end || !(*value >= min && *value <= max))
		return bad_usage("%s \"%s\" is not a number from %.10g to %.10g", what, text, min,
				 max);
	return STATUS_DONE;
}

static int parse_method(const char *word, struct options *options)
{
	const char *names[COUNT(methods)];
	int index;

	for (size_t i = 0; i < COUNT(methods); i++)
		names[i] = methods[i]->name;
	index = choose("method", word, names, COUNT(names));
	if (index < 0)
		return STATUS_USAGE;
	options->method = methods[index];
	return STATUS_DONE;
}

static int parse_stack(const char *word, enum stack_goal *goal)
{
	static const char *const names[] = { "labels", "cost" };
	int index = choose("goal for --stack", word, names, COUNT(names));

	*goal = index ? STACK_COST : STACK_LABELS;
	return index < 0 ? STATUS_USAGE : STATUS_DONE;
}

static int parse_costs(char *text, struct stack_costs *costs)
{
	static const char *const names[] = { "ingress", "egress", "transit", "push", "pop" };
	double *const values[] = { &costs->ingress, &costs->egress, &costs->transit, &costs->push,
				   &costs->pop };

	while (text) {
		char *value = strsep(&text, ","), *name = strsep(&value, "=");
		int index = choose("cost", name, names, COUNT(names));

		if (index < 0 || parse_decimal(name, value ?: "", 0, 1000, values[index]))
			return STATUS_USAGE;
	}
	return STATUS_DONE;
}

/* A bare number is seconds, and not tc's microseconds. */
static int parse_limit(const char *text, double *seconds)
{
	uint32_t ms;

	if (!text[strspn(text, "-0123456789.")])
		return parse_decimal("--time-limit", text, 0.001, MAX_SECONDS, seconds);
	if (parse_time("--time-limit", text, 1, MAX_SECONDS * 1000U, &ms))
		return STATUS_USAGE;
	*seconds = ms / 1000.0;
	return STATUS_DONE;
}

static int parse_candidates(const char *text, int *candidates)
{
	uint32_t number = 0;
	int status = parse_number("--candidates", text, 1, METHOD_MAX_CANDIDATES, &number);

	*candidates = (int)number;
	return status;
}

static int refuse_option(char *word)
{
	const char *names[COUNT(known) - 1];

	for (size_t i = 0; i < COUNT(names); i++)
		names[i] = known[i].name;
	word += strspn(word, "-");
	word = strsep(&word, "=");
	if (choose("option", word, names, COUNT(names)) >= 0)
		report("--%s takes no value", word);
	return STATUS_USAGE;
}

static int parse_option(int letter, char *value, struct options *options)
{
	switch (letter) {
	case 'm':
		return parse_method(value, options);
	case 'r':
		if (input_rate("--default-rate", value, &options->default_rate))
			return STATUS_USAGE;
		return options->default_rate > 0 ? STATUS_DONE :
						   bad_usage("--default-rate cannot be 0");
	case 'v':
		return parse_decimal("--overhead", value, 0.001, 1000, &options->overhead);
	case 'k':
		return parse_candidates(value, &options->settings.candidates);
	case 'b':
		return input_rate("--min-bandwidth", value, &options->settings.min_bandwidth);
	case 's':
		return parse_stack(value, &options->stack);
	case 'c':
		return parse_costs(value, &options->costs);
	case 't':
		return parse_limit(value, &options->time_limit);
	case 'o':
		options->out = value;
		return *value ? STATUS_DONE : bad_usage("--out needs a folder's name");
	default:
		options->protect |= letter == 'p';
		options->signal |= letter == 'g';
		options->json |= letter == 'j';
		return STATUS_DONE;
	}
}

/* What an option needs, if it would do nothing without that. */
static const char *lacks(int letter, const struct options *options)
{
	if (options->command == COMMAND_SHOW)
		return strchr("rj", letter) ? NULL : "teplan solve";
	if (strchr("kb", letter) && options->method != &method_min_tunnels)
		return "--method min-tunnels";
	return letter == 'c' && options->stack != STACK_COST ? "--stack cost" : NULL;
}

static int parse_words(int count, char **words, struct options *options)
{
	static const char *const commands[] = {
		[COMMAND_HELP] = "help",
		[COMMAND_SHOW] = "show",
		[COMMAND_SOLVE] = "solve",
	};
	int command;

	if (!count)
		return bad_usage("no command given; see \"teplan help\"");
	command = choose("command", words[0], commands, COUNT(commands));
	if (command <= COMMAND_HELP)
		return command < 0 ? STATUS_USAGE : STATUS_DONE;
	if (count < 2)
		return bad_usage("%s needs a topology's file; see \"teplan help\"", words[0]);
	if (count > 3)
		return bad_usage("\"%s\" is one file too many; see \"teplan help\"", words[3]);
	options->command = command;
	options->topology = words[1];
	options->demands = count > 2 ? words[2] : NULL;
	return STATUS_DONE;
}

int options_parse(int argc, char **argv, struct options *options)
{
	bool given['z' + 1] = { 0 };
	int letter;

	*options = (struct options){
		.overhead = 1,
		.time_limit = 30,
		.method = methods[0],
		.settings.candidates = 5,
		.costs = { .ingress = 2, .egress = 2, .transit = 5, .push = 1, .pop = 1 },
	};
	while ((letter = getopt_long_only(argc, argv, ":hV", known, NULL)) >= 0) {
		if (letter == 'V')
			options->command = COMMAND_VERSION;
		if (letter == 'h' || letter == 'V')
			return STATUS_DONE;
		if (letter == ':')
			return bad_usage("%s needs a value", argv[optind - 1]);
		if (letter == '?')
			return refuse_option(argv[optind - 1]);
		if (parse_option(letter, optarg, options))
			return STATUS_USAGE;
		given[letter] = true;
	}
	if (parse_words(argc - optind, argv + optind, options))
		return STATUS_USAGE;
	for (const struct option *option = known; option->name; option++)
		if (given[option->val] && lacks(option->val, options))
			return bad_usage("--%s is for %s", option->name,
					 lacks(option->val, options));
	if (options->signal && !options->out)
		return bad_usage("--signal needs --out, for the files that it writes");
	if (options->signal && options->stack)
		return bad_usage("--signal does not go with --stack, as tesigd nests no paths");
	return STATUS_DONE;
}
