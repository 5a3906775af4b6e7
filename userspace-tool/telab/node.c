// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/report.h"
#include "node.h"
#include "state.h"

#define OWN_NAMESPACE "/proc/self/ns/net"
#define NAMES "/run/netns"
#define NAME_PREFIX "telab-"

struct paths {
	char mount[sizeof(STATE_NODES "/") + NAME_MAX];
	char name[sizeof(NAMES "/" NAME_PREFIX) + NAME_MAX];
};

static int home = -1;

static struct paths paths_of(const char *key)
{
	struct paths paths;

	snprintf(paths.mount, sizeof(paths.mount), STATE_NODES "/%s", key);
	snprintf(paths.name, sizeof(paths.name), NAMES "/" NAME_PREFIX "%s", key);
	return paths;
}

static bool remember_home(void)
{
	if (home < 0)
		home = open(OWN_NAMESPACE, O_RDONLY | O_CLOEXEC);
	return home >= 0;
}

void node_leave(void)
{
	if (setns(home, CLONE_NEWNET))
		exit(refused("cannot leave a namespace: %s", strerror(errno)));
}

int node_enter(const char *key)
{
	int fd = open(paths_of(key).mount, O_RDONLY | O_CLOEXEC);
	int error = fd < 0 || !remember_home() || setns(fd, CLONE_NEWNET) ? errno : 0;

	if (fd >= 0)
		close(fd);
	if (error == EINVAL)
		return refused("the namespace of %s has gone; run \"telab down\"", key);
	if (error)
		return refused("cannot enter the namespace of %s: %s", key, strerror(error));
	return STATUS_DONE;
}

static int set_sysctl(const char *name, char value)
{
	char path[80];
	int fd, error;

	snprintf(path, sizeof(path), "/proc/sys/net/%s", name);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	error = fd < 0 || write(fd, &value, 1) < 0 ? errno : 0;
	if (fd >= 0)
		close(fd);
	return error ? refused("cannot set %s: %s", path, strerror(error)) : STATUS_DONE;
}

/* A new namespace may copy these from the first one, which may be a real router's. */
static int clear_sysctls(void)
{
	static const char *const names[] = {
		"ipv4/ip_forward",
		"ipv4/conf/all/rp_filter",
		"ipv4/conf/default/rp_filter",
		"ipv6/conf/all/forwarding",
		"ipv6/conf/all/disable_ipv6",
		"ipv6/conf/all/accept_dad",
		"ipv6/conf/default/accept_dad",
		"ipv6/conf/default/accept_ra",
		"ipv6/icmp/ratelimit",
	};

	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++)
		if (set_sysctl(names[i], '0'))
			return STATUS_REFUSED;
	return STATUS_DONE;
}

int node_enter_scratch(void)
{
	if (!remember_home() || unshare(CLONE_NEWNET))
		return refused("cannot make a network namespace: %s", strerror(errno));
	if (!clear_sysctls())
		return STATUS_DONE;
	node_leave();
	return STATUS_REFUSED;
}

static int keep_namespace(const char *key)
{
	struct paths paths = paths_of(key);

	if (mknod(paths.mount, S_IFREG | 0444, 0) ||
	    mount(OWN_NAMESPACE, paths.mount, "none", MS_BIND, NULL))
		return refused("cannot mount %s: %s", paths.mount, strerror(errno));
	mkdir(NAMES, 0755);
	if (!symlink(paths.mount, paths.name))
		return STATUS_DONE;
	if (errno == EEXIST)
		return refused("there is already a namespace named " NAME_PREFIX "%s, which is not "
			       "telab's; delete it, or give the router another key",
			       key);
	return refused("cannot make %s: %s", paths.name, strerror(errno));
}

int node_create(const char *key)
{
	int status = node_enter_scratch();

	if (status)
		return status;
	status = keep_namespace(key);
	node_leave();
	return status;
}

static const char *next_key(DIR *folder)
{
	const struct dirent *entry;

	while (folder && (entry = readdir(folder)))
		if (entry->d_name[0] != '.')
			return entry->d_name;
	if (folder)
		closedir(folder);
	return NULL;
}

void nodes_identify(node_ids *ids)
{
	DIR *folder = opendir(STATE_NODES);
	struct stat own, node;
	const char *key;

	/* A file with no namespace on it has an inode number that means nothing. */
	while ((key = next_key(folder)))
		if (!stat(OWN_NAMESPACE, &own) && !stat(paths_of(key).mount, &node) &&
		    node.st_dev == own.st_dev)
			*list_add(ids) = node.st_ino;
}

bool nodes_hold(const node_ids *ids, pid_t process)
{
	struct stat status;
	char path[40];

	snprintf(path, sizeof(path), "/proc/%d/ns/net", process);
	if (stat(path, &status))
		return false;
	list_for_each(id, ids)
		if (*id == status.st_ino)
			return true;
	return false;
}

static int remove_node(const char *key)
{
	struct paths paths = paths_of(key);
	char target[sizeof(paths.mount) + 1] = "";

	if (readlink(paths.name, target, sizeof(target) - 1) > 0 && !strcmp(target, paths.mount) &&
	    unlink(paths.name))
		return refused("cannot remove %s: %s", paths.name, strerror(errno));
	umount2(paths.mount, MNT_DETACH | UMOUNT_NOFOLLOW);
	if (unlink(paths.mount))
		return refused("cannot remove %s: %s", paths.mount, strerror(errno));
	return STATUS_DONE;
}

int nodes_remove(void)
{
	DIR *folder = opendir(STATE_NODES);
	int status = STATUS_DONE;
	const char *key;

	while ((key = next_key(folder)))
		status = remove_node(key) ?: status;
	return status;
}
