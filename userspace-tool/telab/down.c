// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "clock.h"
#include "command.h"
#include "daemons.h"
#include "interrupt.h"
#include "lib/report.h"
#include "node.h"
#include "state.h"

#define PAUSE 0.02
#define GRACE_PAUSES 100
#define KILL_PAUSES 500

/* Returns how many processes are in the lab. A @signal of 0 only counts them. The lab's own
 * daemons are passed over, unless @all is set.
 */
static int signal_tenants(const node_ids *ids, int signal, bool all)
{
	DIR *processes = opendir("/proc");
	const struct dirent *entry;
	int count = 0;

	if (!processes)
		return 0;
	while ((entry = readdir(processes))) {
		pid_t process = (pid_t)strtol(entry->d_name, NULL, 10);

		if (process > 0 && nodes_hold(ids, process) && (all || !daemons_include(process)))
			count += !kill(process, signal);
	}
	closedir(processes);
	return count;
}

static bool tenants_leave(const node_ids *ids, int signal, int pauses)
{
	for (; pauses && signal_tenants(ids, signal, true); pauses--)
		clock_pause(PAUSE);
	return pauses;
}

/* A process would keep its namespace alive, with no name to find it by. */
static int evict(const node_ids *ids)
{
	int count = signal_tenants(ids, 0, false);

	if (!signal_tenants(ids, SIGTERM, true))
		return STATUS_DONE;
	if (!tenants_leave(ids, 0, GRACE_PAUSES) && !tenants_leave(ids, SIGKILL, KILL_PAUSES))
		return refused("a process in the lab does not end; see \"ip netns pids\", and run "
			       "\"telab down\" again");
	if (count && !interrupted())
		report("ended %d process%s left in the lab", count, count == 1 ? "" : "es");
	return STATUS_DONE;
}

int dismantle(void)
{
	node_ids ids = { 0 };
	int status;

	nodes_identify(&ids);
	if (nodes_hold(&ids, getpid())) {
		status = refused("this is running inside the lab; leave it first");
	} else {
		state_withdraw();
		status = evict(&ids);
	}
	free(ids.at);
	if (status || nodes_remove())
		return STATUS_REFUSED;
	return state_remove();
}

int command_down(struct request *request)
{
	(void)request;
	if (!state_exists())
		return STATUS_DONE;
	return state_lock() ?: dismantle();
}
