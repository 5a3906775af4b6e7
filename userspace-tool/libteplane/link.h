/* SPDX-License-Identifier: GPL-2.0 */
/* Network interfaces, in the connection's namespace. */
#ifndef LIBTEPLANE_LINK_H
#define LIBTEPLANE_LINK_H

#include <net/if.h>

#include "connection.h"

/* Makes a link of our kind, and brings it up. */
int link_add(struct teplane *te, const char name[IF_NAMESIZE], uint32_t *ifindex);
/* Undoes that, and leaves the connection's error as it is. */
void link_del(struct teplane *te, uint32_t ifindex);
/* Leaves @name as it is if there is no such interface. */
void link_name(const struct teplane *te, uint32_t ifindex, char name[IF_NAMESIZE]);

#endif
