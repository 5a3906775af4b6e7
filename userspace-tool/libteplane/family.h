/* SPDX-License-Identifier: GPL-2.0 */
/* Asks generic netlink for the numbers that it has given the module. */
#ifndef LIBTEPLANE_FAMILY_H
#define LIBTEPLANE_FAMILY_H

#include "lib/netlink.h"

/* Returns the ID of the family if @group is NULL, or else of that multicast group, or minus an
 * errno value. The kernel loads the module if it is installed.
 */
int family_find(struct mnl_socket *socket, const char *group);

#endif
