// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "control.h"
#include "events.h"
#include "lib/version.h"
#include "link.h"
#include "lsp/lsp.h"
#include "plane/interface.h"
#include "plane/label.h"
#include "privilege.h"
#include "restart.h"

const struct protocol *const protocols[] = { &ospf_protocol, &rsvp_protocol, NULL };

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

static int read_file(struct lines *lines, struct config *fresh)
{
	int status;

	if (!lines)
		return STATUS_USAGE;
	status = config_read(lines, fresh);
	lines_close(lines);
	return status;
}

static int read_again(struct config *fresh)
{
	FILE *file = privilege_open_file();

	if (!file)
		return bad_usage("cannot open %s: %s", options.path, strerror(errno));
	if (read_file(lines_from(file, options.path), fresh))
		return STATUS_USAGE;
	if (memcmp(&fresh->self, &config.self, sizeof(config.self)) != 0)
		return bad_usage(
			"a new router-id, address, device, instance or area needs a restart");
	return STATUS_DONE;
}

static void reload(void)
{
	struct config fresh = { 0 }, old = config;

	if (read_again(&fresh)) {
		config_free(&fresh);
		report("the file was not reloaded, and nothing has changed");
		return;
	}
	config = fresh;
	lsps_configure();
	links_configure();
	config_free(&old);
	report("the file was reloaded");
}

static void stop(void)
{
	report("stopping; forwarding goes on");
	loop_stop(STATUS_DONE);
}

static int start(void)
{
	int status = privilege_keep_file(options.path);
	unsigned int seed = 0;

	getrandom(&seed, sizeof(seed), 0);
	srandom(seed);
	signal(SIGPIPE, SIG_IGN);
	loop_on_signal(SIGHUP, reload);
	loop_on_signal(SIGTERM, stop);
	loop_on_signal(SIGINT, stop);
	for (const struct protocol *const *protocol = protocols; *protocol; protocol++)
		status = status ?: (*protocol)->open();
	status = status ?: control_open();
	status = status ?: interfaces_open();
	status = status ?: plane_open();
	status = status ?: events_open();
	status = status ?: privilege_drop(options.user);
	if (status)
		return status;
	lsps_configure();
	links_configure();
	restart_begin();
	return loop_run();
}

int main(int argc, char **argv)
{
	int status = parse_options(argc, argv);

	if (!status && options.help)
		return fputs(help, stdout) < 0;
	if (!status && options.version) {
		version_print("tesigd");
		return STATUS_DONE;
	}
	/* Ignore SIGHUP until the loop runs: its default action would end the daemon. */
	signal(SIGHUP, SIG_IGN);
	status = status ?: read_file(lines_open(options.path), &config);
	return status || options.check ? status : start();
}
