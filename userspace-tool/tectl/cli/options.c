// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "lib/ifname.h"
#include "options.h"
#include "request.h"
#include "session.h"

#define LETTERS "jpsn:d:b:hV"

static const struct option long_options[] = {
	{ "json", no_argument, NULL, 'j' },
	{ "pretty", no_argument, NULL, 'p' },
	{ "statistics", no_argument, NULL, 's' },
	{ "netns", required_argument, NULL, 'n' },
	{ "device", required_argument, NULL, 'd' },
	{ "batch", required_argument, NULL, 'b' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ "complete", no_argument, NULL, 'C' },
	/* Completion leaves out the last UNLISTED_COUNT. */
	{ "stats", no_argument, NULL, 's' },
	{ "dry-run", no_argument, NULL, 'D' },
	{ NULL, 0, NULL, 0 },
};

#define UNLISTED_COUNT 2

static int take_option(int letter, const char *word, struct options *options)
{
	switch (letter) {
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
	case 'C':
		options->complete = true;
		break;
	case ':':
		options->wanted = optopt == 'n' ? WANT_NAMESPACE :
				  optopt == 'd' ? WANT_DEVICE :
						  WANT_FILE;
		return bad_usage("option %s needs a value", word);
	default:
		return bad_usage("unknown option %s; see \"tectl help\"", word);
	}
	return STATUS_DONE;
}

int options_parse(int argc, char **argv, struct options *options)
{
	int status = STATUS_DONE;

	*options = (struct options){ 0 };
	/* This makes getopt start afresh, as completion parses a second line. */
	optind = 0;
	while (!status && !options->complete) {
		const char *word = argv[optind ?: 1];
		int letter = getopt_long_only(argc, argv, "+:" LETTERS, long_options, NULL);

		if (letter == -1)
			break;
		status = take_option(letter, word, options);
	}
	options->end = optind;
	return status;
}

void options_list(bool long_form, void (*offer)(const char *option))
{
	char text[32];

	for (const struct option *option = long_options; option[UNLISTED_COUNT].name; option++) {
		if (long_form)
			snprintf(text, sizeof(text), "--%s", option->name);
		else if (strchr(LETTERS, option->val))
			snprintf(text, sizeof(text), "-%c", option->val);
		else
			continue;
		offer(text);
	}
}
