// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "lib/report.h"
#include "request.h"
#include "session.h"

struct session session;

int session_connect(void)
{
	int family;

	if (session.generic)
		return STATUS_DONE;
	session.generic = netlink_open(NETLINK_GENERIC);
	if (!session.generic)
		return refused("cannot open a netlink socket: %s", strerror(errno));
	family = netlink_family(session.generic, TEPLANE_GENL_NAME);
	if (family == -ENOENT)
		return refused("the teplane module is not loaded; run \"insmod teplane.ko\"");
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
}

void session_use(const char *device)
{
	snprintf(session.device, sizeof(session.device), "%s", device);
}

static unsigned int devices_seen;

static void note_device(const struct reply *reply)
{
	devices_seen++;
	session_use(reply_interface(reply, TEPLANE_A_DEVICE));
}

int session_device(const char **device)
{
	static struct request request;
	int status;

	*device = session.device;
	if (*session.device)
		return STATUS_DONE;

	devices_seen = 0;
	request_init(&request, TEPLANE_CMD_DEVICE_GET);
	request.all_devices = true;
	status = request_dump(&request, note_device);
	if (status || devices_seen == 1)
		return status;
	session_use("");
	if (devices_seen)
		return bad_usage("there are %u teplane devices; choose one with -d", devices_seen);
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

const char *session_ifname(uint32_t ifindex)
{
	static struct ifreq request;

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
