// SPDX-License-Identifier: GPL-2.0
#include <linux/if_addr.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "clock.h"
#include "interrupt.h"
#include "lib/report.h"
#include "node.h"
#include "settle.h"

#define SETTLE_PAUSE 0.01
#define SETTLE_TRIES 3000

/* Until the kernel has noticed its carrier, an interface has no queue. */
static bool is_running(const char *port)
{
	int fd = socket(AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = { 0 };

	if (fd < 0)
		return false;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", port);
	ioctl(fd, SIOCGIFFLAGS, &request);
	close(fd);
	return request.ifr_flags & IFF_RUNNING;
}

/* Even with no check for duplicates, an address is tentative until a work item has run. */
static bool addresses_are_ready(void)
{
	FILE *file = fopen("/proc/self/net/if_inet6", "re");
	bool ready = true;
	char flags[9];

	if (!file)
		return false;
	while (fscanf(file, "%*s %*s %*s %*s %8s %*s", flags) == 1)
		ready &= !(strtoul(flags, NULL, 16) & IFA_F_TENTATIVE);
	fclose(file);
	return ready;
}

static int settle(const char *node, const char *port)
{
	bool ready = false;

	if (node_enter(node))
		return STATUS_REFUSED;
	for (int i = 0; i < SETTLE_TRIES && !interrupted(); i++) {
		ready = is_running(port) && addresses_are_ready();
		if (ready)
			break;
		clock_pause(SETTLE_PAUSE);
	}
	node_leave();
	if (!ready && !interrupted())
		report("%s of %s does not come up", port, node);
	return ready ? STATUS_DONE : STATUS_REFUSED;
}

int settle_port(const struct end *end)
{
	return settle(end->router->key, end->port);
}

int settle_router(const struct router *router)
{
	list_for_each(end, &router->ends)
		if (settle_port(*end))
			return STATUS_REFUSED;
	return settle(router->key, "eth0") ?: settle(router->host_key, "eth0");
}
