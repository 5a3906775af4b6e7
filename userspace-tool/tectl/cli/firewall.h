/* SPDX-License-Identifier: GPL-2.0 */
/* The warning that a device's own routes skip the namespace's firewall. */
#ifndef TECTL_FIREWALL_H
#define TECTL_FIREWALL_H

#include <net/if.h>
#include <time.h>

#include "lib/list.h"
#include "libteplane/libteplane.h"

struct device_name {
	char text[IFNAMSIZ];
};

/* What one run of tectl has asked and said. It starts as all zeros. */
struct firewall_checks {
	LIST(struct device_name) warned;
	LIST(uint32_t) asked; /* the devices that were looked at in the second @asked_at */
	time_t asked_at;
};

/* Each warns of a device at most once. The first is for a device as it is, and the second for one
 * with the settings of a configuration, which a dry run has not made.
 */
void firewall_check(struct firewall_checks *checks, uint32_t device);
void firewall_check_wanted(struct firewall_checks *checks, const struct teplane_device *device);
/* For when the settings of a device may have changed. */
void firewall_check_again(struct firewall_checks *checks);
void firewall_checks_free(struct firewall_checks *checks);

#endif
