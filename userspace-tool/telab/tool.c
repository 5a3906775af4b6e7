// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <json.h>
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

/* With an @output, it has nothing of telab's terminal or pipes. */
static int start(const char *node, const char *const argv[], FILE *input, FILE *output,
		 pid_t *child)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	int error;

	if (node_enter(node))
		return STATUS_REFUSED;
	posix_spawn_file_actions_init(&actions);
	posix_spawnattr_init(&attributes);
	if (output) {
		posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
		posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
		posix_spawn_file_actions_adddup2(&actions, fileno(output), STDERR_FILENO);
		posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	}
	if (input)
		posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
	error = posix_spawnp(child, argv[0], &actions, &attributes, (char *const *)argv, environ);
	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	node_leave();
	return error ? refused("cannot run %s: %s", argv[0], strerror(error)) : STATUS_DONE;
}

int tool_detach(const char *node, const char *const argv[], FILE *log, pid_t *child)
{
	return start(node, argv, NULL, log, child);
}

int tool_failure(const char *node, const char *tool, int ending)
{
	report("%s failed on %s", tool, node);
	return WIFEXITED(ending) && WEXITSTATUS(ending) == STATUS_USAGE ? STATUS_USAGE :
									  STATUS_REFUSED;
}

/* After an interruption the child is left to "down", as one more process in the lab. */
static int run(const char *node, const char *const argv[], FILE *input)
{
	pid_t child;
	int ending;

	if (interrupted() || start(node, argv, input, NULL, &child))
		return STATUS_REFUSED;
	if (interrupted() || waitpid(child, &ending, 0) < 0 || interrupted())
		return STATUS_REFUSED;
	return ending ? tool_failure(node, argv[0], ending) : STATUS_DONE;
}

int tool_run(const char *node, const char *const argv[])
{
	return run(node, argv, NULL);
}

struct json_object *tool_ask(const char *node, const char *const argv[])
{
	struct json_object *answer = NULL;
	FILE *output = batch_begin();
	pid_t child;
	int ending;

	if (!start(node, argv, NULL, output, &child) && waitpid(child, &ending, 0) > 0 && !ending &&
	    !lseek(fileno(output), 0, SEEK_SET))
		answer = json_object_from_fd(fileno(output));
	fclose(output);
	return answer;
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
