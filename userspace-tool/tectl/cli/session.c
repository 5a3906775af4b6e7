// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "interface.h"
#include "lib/report.h"
#include "refusal.h"
#include "session.h"

struct session session;

int session_enter(const char *netns)
{
	char path[PATH_MAX];
	int fd, error;

	if (!*netns || strchr(netns, '/'))
		return bad_usage("\"%s\" is not a namespace's name; see \"ip netns list\"", netns);
	snprintf(path, sizeof(path), NETNS_FOLDER "/%s", netns);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return bad_usage("cannot open network namespace %s: %s", netns, strerror(errno));
	error = setns(fd, CLONE_NEWNET) ? errno : 0;
	close(fd);
	if (error)
		return refused("cannot enter network namespace %s: %s", netns, strerror(error));
	return STATUS_DONE;
}

bool session_try_connect(void)
{
	if (!session.te)
		session.te = teplane_open();
	return session.te;
}

int session_unreachable(int error)
{
	if (error == ENOENT)
		return refused("the teplane module is not loaded, nor installed for this kernel; "
			       "run \"make install\", or \"insmod teplane.ko\"");
	return refused("cannot reach the teplane module: %s", strerror(error));
}

int session_connect(void)
{
	return session_try_connect() ? STATUS_DONE : session_unreachable(errno);
}

void session_close(void)
{
	teplane_close(session.te);
	session.te = NULL;
	warnings_free(&session.warnings);
	firewall_checks_free(&session.firewall);
	interfaces_close();
}

void session_use(const char *device)
{
	snprintf(session.device, sizeof(session.device), "%s", device);
}

static int note_device(const struct teplane_device *device, void *devices)
{
	*list_add((device_list *)devices) = *device;
	interface_remember(device->ifindex, device->name);
	return 0;
}

static int list_devices(device_list *devices, const char *only)
{
	int status = session_connect();
	uint32_t ifindex = 0;

	*devices = (device_list){ 0 };
	if (!status && only)
		status = interface_index(only, &ifindex);
	if (!status && teplane_device_list(session.te, ifindex, note_device, devices) < 0)
		return refusal_explain(only, NULL);
	return status;
}

int session_devices(device_list *devices)
{
	return list_devices(devices, session.device_is_option ? session.device : NULL);
}

int session_all_devices(device_list *devices)
{
	return list_devices(devices, NULL);
}

int session_device(const char **device)
{
	device_list devices;
	int status;

	*device = session.device;
	if (*session.device)
		return STATUS_DONE;

	status = session_devices(&devices);
	if (!status && devices.count == 1)
		session_use(devices.at->name);
	free(devices.at);
	if (status || devices.count == 1)
		return status;
	if (devices.count)
		return bad_usage("there are %d teplane devices; choose one with -d", devices.count);
	return refused("there is no teplane device; make one with \"tectl device add te0\"");
}
