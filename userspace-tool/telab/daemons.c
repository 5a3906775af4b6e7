// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <json.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "daemons.h"
#include "interrupt.h"
#include "lib/report.h"
#include "state.h"
#include "tool.h"

#define PAUSE 0.5
#define PATIENCE 30 /* seconds in which no more LSPs come up */
#define MAX_REPORTS 10

struct daemon {
	const char *key;
	char log[sizeof(STATE_LOGS "/.log") + LAB_MAX_KEY];
	pid_t process;
	struct json_object *lsps; /* its last answer, or NULL */
	int waiting;		  /* LSPs in that */
};

typedef LIST(struct daemon) daemons_t;

static int start(const char *path, const char *key, struct daemon *daemon)
{
	const char *const argv[] = { "tesigd", "-c", path, NULL };
	FILE *log;
	int status;

	*daemon = (struct daemon){ .key = key };
	snprintf(daemon->log, sizeof(daemon->log), STATE_LOGS "/%s.log", key);
	mkdir(STATE_LOGS, 0755);
	log = fopen(daemon->log, "ae");
	if (!log)
		return refused("cannot write %s: %s", daemon->log, strerror(errno));
	status = tool_detach(key, argv, log, &daemon->process);
	fclose(log);
	return status;
}

/* Its log is about to go with the lab. */
static int check_alive(const struct daemon *daemon)
{
	int ending, byte;
	FILE *log;

	if (waitpid(daemon->process, &ending, WNOHANG) <= 0)
		return STATUS_DONE;
	log = fopen(daemon->log, "re");
	if (log) {
		while ((byte = getc(log)) != EOF)
			putc(byte, stderr);
		fclose(log);
	}
	return tool_failure(daemon->key, "tesigd", ending);
}

static const char *text_of(struct json_object *lsp, const char *key)
{
	return json_object_get_string(json_object_object_get(lsp, key)) ?: "";
}

/* One that is idle waits for its first packet. */
static bool is_waiting(struct json_object *lsp)
{
	return strcmp(text_of(lsp, "state"), "up") != 0 &&
	       strcmp(text_of(lsp, "state"), "idle") != 0;
}

/* Returns whether it has come further. */
static bool ask(struct daemon *daemon)
{
	static const char *const argv[] = { "tectl", "-j", "lsp", "show", NULL };
	struct json_object *lsps = tool_ask(daemon->key, argv);
	int waiting = 0;

	if (!json_object_is_type(lsps, json_type_array)) {
		json_object_put(lsps);
		return false;
	}
	for (size_t i = 0; i < json_object_array_length(lsps); i++)
		waiting += is_waiting(json_object_array_get_idx(lsps, i));
	if (!daemon->lsps)
		daemon->waiting = waiting + 1;
	json_object_put(daemon->lsps);
	daemon->lsps = lsps;
	if (waiting >= daemon->waiting)
		return false;
	daemon->waiting = waiting;
	return true;
}

/* The lab stays, since a plan may well be more than its links admit. */
static int report_waiting(const daemons_t *daemons)
{
	int count = 0;

	list_for_each(daemon, daemons) {
		if (!daemon->lsps)
			return refused("tesigd does not answer on %s", daemon->key);
		for (size_t i = 0; i < json_object_array_length(daemon->lsps); i++) {
			struct json_object *lsp = json_object_array_get_idx(daemon->lsps, i);

			if (is_waiting(lsp) && count++ < MAX_REPORTS)
				report("lsp %s of %s is not up: %s", text_of(lsp, "name"),
				       daemon->key, text_of(lsp, "reason"));
		}
	}
	if (count > MAX_REPORTS)
		report("nor are %d more; see \"telab exec NODE tectl lsp\"", count - MAX_REPORTS);
	return STATUS_DONE;
}

static int await(daemons_t *daemons)
{
	double progress = clock_now();
	bool done = !daemons->count;

	while (!done && clock_now() < progress + PATIENCE) {
		clock_pause(PAUSE);
		done = true;
		list_for_each(daemon, daemons) {
			int status = interrupted() ? STATUS_REFUSED : check_alive(daemon);

			if (status)
				return status;
			if ((!daemon->lsps || daemon->waiting) && ask(daemon))
				progress = clock_now();
			done &= daemon->lsps && !daemon->waiting;
		}
	}
	return report_waiting(daemons);
}

int daemons_start(const char *folder, const struct lab *lab)
{
	daemons_t daemons = { 0 };
	int status = STATUS_DONE;

	for (int i = 0; !status && i < lab->routers.count; i++) {
		const char *key = lab->routers.at[i].key;
		char *path;

		path = must_have(asprintf(&path, "%s/routers/%s.tesigd", folder, key) < 0 ? NULL :
											    path);
		if (!access(path, F_OK))
			status = start(path, key, list_add(&daemons));
		free(path);
	}
	status = status ?: await(&daemons);
	list_for_each(daemon, &daemons)
		json_object_put(daemon->lsps);
	free(daemons.at);
	return status;
}

bool daemons_include(pid_t process)
{
	char path[40], start[sizeof(STATE_LOGS "/")] = "";

	snprintf(path, sizeof(path), "/proc/%d/fd/%d", process, STDERR_FILENO);
	return readlink(path, start, sizeof(start) - 1) > 0 && !strcmp(start, STATE_LOGS "/");
}
