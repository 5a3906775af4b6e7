// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "interrupt.h"
#include "lib/report.h"
#include "node.h"
#include "tool.h"

void tool_extend_path(void)
{
	char *own = realpath("/proc/self/exe", NULL), *path;

	if (own)
		*strrchr(own, '/') = '\0';
	if (asprintf(&path, "%s:%s:/usr/sbin:/sbin", getenv("PATH") ?: "/usr/bin:/bin",
		     own ?: "/usr/local/sbin") > 0) {
		setenv("PATH", path, 1);
		free(path);
	}
	free(own);
}

static int start(const char *node, const char *const argv[], FILE *input, pid_t *child)
{
	posix_spawn_file_actions_t actions;
	int error;

	if (node_enter(node))
		return STATUS_REFUSED;
	posix_spawn_file_actions_init(&actions);
	if (input)
		posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
	error = posix_spawnp(child, argv[0], &actions, NULL, (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	node_leave();
	return error ? refused("cannot run %s: %s", argv[0], strerror(error)) : STATUS_DONE;
}

/* After an interruption the child is left to "down", as one more process in the lab. */
static int run(const char *node, const char *const argv[], FILE *input)
{
	pid_t child;
	int ending;

	if (interrupted() || start(node, argv, input, &child))
		return STATUS_REFUSED;
	if (interrupted() || waitpid(child, &ending, 0) < 0 || interrupted())
		return STATUS_REFUSED;
	if (!ending)
		return STATUS_DONE;
	report("%s failed on %s", argv[0], node);
	return WIFEXITED(ending) && WEXITSTATUS(ending) == STATUS_USAGE ? STATUS_USAGE :
									  STATUS_REFUSED;
}

int tool_run(const char *node, const char *const argv[])
{
	return run(node, argv, NULL);
}

FILE *batch_begin(void)
{
	return must_have(fdopen(memfd_create("batch", MFD_CLOEXEC), "w+"));
}

int batch_run(FILE *batch, const char *node, const char *tool)
{
	const char *const argv[] = { tool, "-b", "-", NULL };
	int status = STATUS_DONE;

	if (fflush(batch) || ferror(batch))
		status = refused("cannot write lines for %s: %s", tool, strerror(errno));
	else if (ftell(batch) && !fseek(batch, 0, SEEK_SET) && run(node, argv, batch))
		status = STATUS_REFUSED;
	fclose(batch);
	return status;
}
