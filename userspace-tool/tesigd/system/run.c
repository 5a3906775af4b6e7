// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <sys/random.h>
#include <time.h>

#include "control.h"
#include "interface.h"
#include "libteplane/libteplane.h"
#include "log.h"
#include "privilege.h"
#include "reload.h"
#include "run.h"
#include "socket.h"
#include "tesigd/base/container.h"
#include "tesigd/core/events.h"
#include "tesigd/core/life.h"
#include "watchdog.h"

struct process {
	struct daemon daemon;
	struct control control;
	struct reload reload;
	struct watch events, terminate, interrupt;
	struct teplane *te;
};

static void log_line(struct system *system, const char *line)
{
	(void)system;
	report("%s", line);
}

static uint64_t read_wall_clock(struct system *system)
{
	struct timespec wall;

	(void)system;
	clock_gettime(CLOCK_REALTIME, &wall);
	return (uint64_t)wall.tv_sec << 32 | wall.tv_nsec;
}

static void give_up(struct system *system)
{
	loop_stop(container_of(system, struct daemon, system), STATUS_REFUSED);
}

static void stop(struct watch *watch)
{
	report("stopping; forwarding goes on");
	loop_stop(watch->daemon, STATUS_DONE);
}

static void read_events(struct watch *watch)
{
	events_read(&watch->daemon->router);
}

static int open_module(struct process *process)
{
	process->te = teplane_open();
	if (process->te)
		return STATUS_DONE;
	if (errno == ENOENT)
		return refused("the teplane module is not loaded, nor installed for this kernel");
	return refused("cannot reach the teplane module: %s", strerror(errno));
}

/* The helper comes first, so that it inherits no descriptor. */
static int open_all(struct process *process)
{
	struct daemon *daemon = &process->daemon;
	int status = privilege_start_helper(daemon);

	signal(SIGPIPE, SIG_IGN);
	loop_open(daemon);
	sockets_init(daemon);
	watch_start(&process->terminate, daemon, SIGTERM, EV_SIGNAL, stop);
	watch_start(&process->interrupt, daemon, SIGINT, EV_SIGNAL, stop);
	status = status ?: reload_open(&process->reload, daemon);
	status = status ?: sockets_prepare(daemon, daemon->router.config);
	status = status ?: control_open(&process->control, daemon);
	status = status ?: interfaces_open(daemon);
	return status ?: open_module(process);
}

static int run(struct process *process)
{
	struct daemon *daemon = &process->daemon;
	struct router *router = &daemon->router;
	int events, status;

	getrandom(&router->random_state, sizeof(router->random_state), 0);
	loop_set_time(daemon);
	status = router_start(router, process->te, &events);
	if (status)
		return status;
	watch_start(&process->events, daemon, events, EV_READ, read_events);
	return loop_run(daemon);
}

int daemon_run(struct config *config, const char *user)
{
	/* A reload's thread may still be using it when this returns. */
	static struct process process = {
		.daemon.system = { .log = log_line,
				   .read_wall_clock = read_wall_clock,
				   .give_up = give_up },
		.daemon.router.system = &process.daemon.system,
	};
	int status;

	process.daemon.router.config = config;
	/* Threads start only once the privileges are dropped. */
	status = open_all(&process) ?: privilege_drop(user);
	status = status ?: closer_start(&process.control.closer);
	status = status ?: watchdog_start(&process.daemon);
	return status ?: log_start() ?: run(&process);
}
