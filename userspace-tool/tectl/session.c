// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "lib/report.h"
#include "request.h"
#include "session.h"

struct interface {
	uint32_t ifindex;
	char name[IFNAMSIZ];
};

struct session session;

static void *remembered; /* a tree of struct interface */

int session_connect(void)
{
	int family;

	if (session.generic)
		return STATUS_DONE;
	session.generic = netlink_open(NETLINK_GENERIC);
	if (!session.generic)
		return refused("cannot open a netlink socket: %s", strerror(errno));
	family = netlink_family(session.generic, TEPLANE_GENL_NAME, NULL);
	if (family == -ENOENT)
		return refused("the teplane module is not loaded, nor installed for this kernel; "
			       "run \"make install\", or \"insmod teplane.ko\"");
	if (family < 0)
		return refused("cannot reach the teplane module: %s", strerror(-family));
	session.family = family;
	return STATUS_DONE;
}

void session_close(void)
{
	if (session.generic)
		mnl_socket_close(session.generic);
	session.generic = NULL;
	tdestroy(remembered, free);
	remembered = NULL;
}

void session_use(const char *device)
{
	snprintf(session.device, sizeof(session.device), "%s", device);
}

static void note_device(const struct reply *reply)
{
	struct devices *devices = reply->context;

	devices->names = must_have(reallocarray(devices->names, devices->count + 1, IFNAMSIZ));
	snprintf(devices->names[devices->count++], IFNAMSIZ, "%s",
		 reply_interface(reply, TEPLANE_A_DEVICE));
}

static int list_devices(struct devices *devices, const char *only)
{
	static struct request request;

	*devices = (struct devices){ 0 };
	request_init(&request, TEPLANE_CMD_DEVICE_GET);
	request.device = only;
	request.all_devices = !only;
	request.context = devices;
	return request_dump(&request, note_device);
}

int session_devices(struct devices *devices)
{
	return list_devices(devices, session.device_is_option ? session.device : NULL);
}

int session_all_devices(struct devices *devices)
{
	return list_devices(devices, NULL);
}

int session_device(const char **device)
{
	struct devices devices;
	int status;

	*device = session.device;
	if (*session.device)
		return STATUS_DONE;

	status = session_devices(&devices);
	if (!status && devices.count == 1)
		session_use(devices.names[0]);
	free(devices.names);
	if (status || devices.count == 1)
		return status;
	if (devices.count)
		return bad_usage("there are %zu teplane devices; choose one with -d",
				 devices.count);
	return refused("there is no teplane device; make one with \"tectl device add te0\"");
}

/* if_nametoindex() opens a socket for each call, which a large batch would feel. */
int session_ifindex(const char *name, uint32_t *ifindex)
{
	struct ifreq request = { 0 };

	memcpy(request.ifr_name, name, strnlen(name, sizeof(request.ifr_name) - 1));
	if (ioctl(mnl_socket_get_fd(session.generic), SIOCGIFINDEX, &request))
		return refused("there is no interface named %s", name);
	*ifindex = request.ifr_ifindex;
	return STATUS_DONE;
}

static int compare_interfaces(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(uint32_t));
}

void session_remember(uint32_t ifindex, const char *name)
{
	struct interface *fresh = must_have(malloc(sizeof(*fresh))), **kept;

	fresh->ifindex = ifindex;
	kept = must_have(tsearch(fresh, &remembered, compare_interfaces));
	if (*kept != fresh)
		free(fresh);
	if (name != (*kept)->name)
		snprintf((*kept)->name, IFNAMSIZ, "%s", name);
}

const char *session_ifname(uint32_t ifindex)
{
	struct interface **kept = tfind(&ifindex, &remembered, compare_interfaces);
	static struct ifreq request;

	if (kept)
		return (*kept)->name;
	request.ifr_ifindex = (int)ifindex;
	/* It has gone since the kernel listed it. */
	if (ioctl(mnl_socket_get_fd(session.generic), SIOCGIFNAME, &request))
		snprintf(request.ifr_name, sizeof(request.ifr_name), "if%u", ifindex);
	return request.ifr_name;
}

const char *session_cause(const struct netlink_outcome *outcome)
{
	return *outcome->message ? outcome->message : strerror(outcome->error);
}
