// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "firewall.h"
#include "lib/report.h"
#include "session.h"

static void warn_once(struct firewall_checks *checks, const char *device)
{
	list_for_each(name, &checks->warned)
		if (!strcmp(name->text, device))
			return;
	snprintf(list_add(&checks->warned)->text, IFNAMSIZ, "%s", device);
	report("warning: the routes that are added to %s skip this namespace's firewall and NAT; "
	       "choose \"device set netfilter on\" to obey them, or \"off\" to skip them",
	       device);
}

static int judge_device(const struct teplane_device *device, void *checks)
{
	if (device->firewall && device->netfilter == TEPLANE_NETFILTER_AUTO)
		warn_once(checks, device->name);
	return 0;
}

/* A long batch must not pay a request for each line, but one from a pipe can outlast the answer. So
 * an answer is good for up to a second.
 */
void firewall_check(struct firewall_checks *checks, uint32_t device)
{
	time_t now = time(NULL);

	if (now != checks->asked_at)
		firewall_check_again(checks);
	checks->asked_at = now;
	list_for_each(asked, &checks->asked)
		if (*asked == device)
			return;
	*list_add(&checks->asked) = device;
	teplane_device_list(session.te, device, judge_device, checks);
}

static int note_firewall(const struct teplane_device *device, void *found)
{
	*(bool *)found |= device->firewall;
	return 0;
}

/* The firewall is the namespace's, so any device can tell of it. */
void firewall_check_wanted(struct firewall_checks *checks, const struct teplane_device *device)
{
	bool found = false;

	if (device->netfilter == TEPLANE_NETFILTER_AUTO)
		teplane_device_list(session.te, 0, note_firewall, &found);
	if (found)
		warn_once(checks, device->name);
}

void firewall_check_again(struct firewall_checks *checks)
{
	checks->asked.count = 0;
}

void firewall_checks_free(struct firewall_checks *checks)
{
	free(checks->warned.at);
	free(checks->asked.at);
	*checks = (struct firewall_checks){ 0 };
}
