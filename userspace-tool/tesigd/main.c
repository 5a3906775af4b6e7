// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <signal.h>

#include "lib/version.h"
#include "protocols.h"
#include "system/run.h"

static const char help[] =
	"usage: tesigd [-c FILE] [-n] [-u USER]\n"
	"       tesigd --version\n"
	"\n"
	"  -c FILE  read this file, and not /etc/teplane/tesigd.conf\n"
	"  -n       check the file, and end\n"
	"  -u USER  run as this user, and not as nobody\n"
	"\n"
	"SIGHUP reads the file again. Forwarding goes on after the daemon has ended.\n"
	"Exit status: 0 stopped, 1 bad usage or a bad file, 2 refused by the system.\n";

static struct {
	const char *path, *user;
	bool check, help, version;
} options = { .path = "/etc/teplane/tesigd.conf", .user = "nobody" };

static int parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' }, { "dry-run", no_argument, NULL, 'n' },
		{ "user", required_argument, NULL, 'u' },   { "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },	    { NULL, 0, NULL, 0 },
	};

	for (;;) {
		const char *word = argv[optind];

		switch (getopt_long(argc, argv, "+:c:nu:hV", known, NULL)) {
		case -1:
			if (optind == argc)
				return STATUS_DONE;
			return bad_usage("unexpected \"%s\"; give the file with -c", argv[optind]);
		case 'c':
			options.path = optarg;
			break;
		case 'n':
			options.check = true;
			break;
		case 'u':
			options.user = optarg;
			break;
		case 'h':
			options.help = true;
			break;
		case 'V':
			options.version = true;
			break;
		case ':':
			return bad_usage("option %s needs a value", word);
		default:
			return bad_usage("unknown option %s; see \"tesigd -h\"", word);
		}
	}
}

int main(int argc, char **argv)
{
	int status = parse_options(argc, argv);
	struct config *config;

	if (!status && options.help)
		return fputs(help, stdout) < 0;
	if (!status && options.version) {
		version_print("tesigd");
		return STATUS_DONE;
	}
	/* Ignore SIGHUP until the loop runs: its default action would end the daemon. */
	signal(SIGHUP, SIG_IGN);
	if (status)
		return status;
	config = config_read(lines_open(options.path), protocols);
	if (!config)
		return STATUS_USAGE;
	return options.check ? STATUS_DONE : daemon_run(config, options.user);
}
