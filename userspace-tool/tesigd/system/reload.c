// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "privilege.h"
#include "reload.h"
#include "socket.h"
#include "tesigd/base/container.h"
#include "tesigd/core/life.h"

/* Only the end of a reload changes the router's config and its instances, so this may read both. */
static struct config *read_again(struct daemon *daemon)
{
	const struct config *old = daemon->router.config;
	int fd = privilege_open_file(daemon);
	FILE *file = fd < 0 ? NULL : must_have(fdopen(fd, "r"));
	struct config *config;

	if (!file) {
		report("cannot open %s: %s", old->file, strerror(errno));
		return NULL;
	}
	config = config_read(lines_from(file, old->file), old->protocols);
	if (config && !config_check_reload(old, config) && !sockets_prepare(daemon, config))
		return config;
	config_free(config);
	return NULL;
}

static void *work(void *context)
{
	struct reload *reload = context;
	struct config *config = read_again(reload->signal.daemon);

	eventfd_write(reload->done_fd, 1);
	return config;
}

static void begin(struct watch *watch)
{
	struct reload *reload = container_of(watch, struct reload, signal);
	int error;

	if (reload->is_running) {
		if (!reload->is_wanted_again)
			report("the file is still being read, and will then be read again");
		reload->is_wanted_again = true;
		return;
	}
	error = pthread_create(&reload->thread, NULL, work, reload);
	reload->is_running = !error;
	reload->is_wanted_again = false;
	if (error)
		report("the file was not reloaded: cannot start a thread: %s", strerror(error));
}

static void finish(struct watch *watch)
{
	struct reload *reload = container_of(watch, struct reload, done);
	void *config = NULL;
	eventfd_t count;

	if (eventfd_read(reload->done_fd, &count))
		return;
	pthread_join(reload->thread, &config);
	reload->is_running = false;
	if (config) {
		router_reload(&watch->daemon->router, config);
		report("the file was reloaded");
	} else {
		report("the file was not reloaded, and nothing has changed");
	}
	if (reload->is_wanted_again)
		begin(&reload->signal);
}

int reload_open(struct reload *reload, struct daemon *daemon)
{
	reload->done_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	if (reload->done_fd < 0)
		return refused("cannot make an eventfd: %s", strerror(errno));
	watch_start(&reload->done, daemon, reload->done_fd, EV_READ, finish);
	watch_start(&reload->signal, daemon, SIGHUP, EV_SIGNAL, begin);
	return STATUS_DONE;
}
