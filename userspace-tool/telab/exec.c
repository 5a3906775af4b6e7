// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "command.h"
#include "lib/report.h"
#include "node.h"
#include "state.h"

/* As a shell has them. */
#define STATUS_CANNOT_RUN 126
#define STATUS_NOT_FOUND 127

/* The node gets its own host name, /etc/hosts and /sys/class/net. The machine's do not change. */
static int take_identity(const char *key)
{
	if (unshare(CLONE_NEWNS | CLONE_NEWUTS) ||
	    mount("none", "/", "none", MS_REC | MS_SLAVE, NULL) || sethostname(key, strlen(key)))
		return refused("cannot make namespaces for the command: %s", strerror(errno));
	if (mount(STATE_HOSTS, "/etc/hosts", "none", MS_BIND, NULL))
		report("names will not resolve: /etc/hosts: %s", strerror(errno));
	umount2("/sys", MNT_DETACH);
	if (mount(key, "/sys", "sysfs", 0, NULL))
		report("cannot mount /sys: %s", strerror(errno));
	return STATUS_DONE;
}

int command_exec(struct request *request)
{
	char *shell[] = { getenv("SHELL") ?: "/bin/sh", NULL }, **argv = request->words + 1;
	bool is_host;
	const struct router *router = lab_find(&request->lab, request->words[0], &is_host);
	const char *key;
	int error;

	if (!router)
		return STATUS_USAGE;
	key = is_host ? router->host_key : router->key;
	if (node_enter(key) || take_identity(key))
		return STATUS_REFUSED;
	if (*argv && !strcmp(*argv, "--"))
		argv++;
	if (!*argv)
		argv = shell;
	execvp(*argv, argv);
	error = errno;
	report("cannot run %s: %s", *argv, strerror(error));
	return error == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
}
