// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "command.h"
#include "daemons.h"
#include "interrupt.h"
#include "lib/report.h"
#include "libteplane/libteplane.h"
#include "node.h"
#include "scale.h"
#include "settle.h"
#include "show.h"
#include "state.h"
#include "wiring.h"

/* The router's configuration, or lab.json if there is no @router. The caller frees it. */
static char *path_in(const char *folder, const struct router *router)
{
	char *path;
	int length = router ? asprintf(&path, "%s/routers/%s.conf", folder, router->key) :
			      asprintf(&path, "%s/lab.json", folder);

	return must_have(length < 0 ? NULL : path);
}

static int read_folder(const char *folder, struct lab *lab)
{
	char *path = path_in(folder, NULL);
	int status;

	if (access(path, F_OK) && errno != EACCES)
		status = bad_usage("there is no %s; \"teplan solve --out DIR\" writes one", path);
	else
		status = lab_read(path, lab);
	free(path);
	for (int i = 0; !status && i < lab->routers.count; i++) {
		path = path_in(folder, &lab->routers.at[i]);
		if (access(path, R_OK))
			status = bad_usage("cannot read %s: %s", path, strerror(errno));
		free(path);
	}
	return status;
}

static int need_module(void)
{
	struct teplane *te = teplane_open();

	if (!te && errno == ENOENT)
		return refused("the teplane module is not loaded, nor installed for this kernel; "
			       "install it, or let \"make lab\" run the lab in a VM");
	if (!te)
		return refused("cannot reach the teplane module: %s", strerror(errno));
	teplane_close(te);
	return STATUS_DONE;
}

/* The cursor stays at the start of the line, so that whatever comes next overwrites it. */
static void show_progress(const struct lab *lab, const struct router *router)
{
	if (isatty(STDERR_FILENO))
		fprintf(stderr, "router %u of %d\r", router->number + 1, lab->routers.count);
}

static int build(const char *folder, const struct lab *lab)
{
	list_for_each(router, &lab->routers)
		if (interrupted() || node_create(router->key) || node_create(router->host_key))
			return STATUS_REFUSED;
	list_for_each(router, &lab->routers) {
		char *path = path_in(folder, router);
		int status;

		show_progress(lab, router);
		status = wire_router(lab, router, path);
		free(path);
		if (status)
			return status;
	}
	list_for_each(router, &lab->routers)
		if (settle_router(router))
			return STATUS_REFUSED;
	return daemons_start(folder, lab) ?: state_save(lab);
}

static int prepare(const char *folder, struct lab *lab, double scale)
{
	int status = read_folder(folder, lab);

	if (status)
		return status;
	lab->scale = scale;
	if (need_module() || (!scale && scale_to_fit(lab)))
		return STATUS_REFUSED;
	return scale_check(lab);
}

int command_up(struct request *request)
{
	const char *folder = request->words[0];
	int status = prepare(folder, &request->lab, request->scale);

	if (status)
		return status;
	interrupt_defer();
	if (state_create())
		return STATUS_REFUSED;
	status = build(folder, &request->lab);
	if (status || interrupted()) {
		dismantle();
		interrupt_deliver();
		return status;
	}
	show_heading(&request->lab);
	return STATUS_DONE;
}
