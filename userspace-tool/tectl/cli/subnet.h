/* SPDX-License-Identifier: GPL-2.0 */
/* The subnets that the namespace's interfaces have addresses on. */
#ifndef TECTL_SUBNET_H
#define TECTL_SUBNET_H

#include "lib/list.h"
#include "libteplane/libteplane.h"

struct subnet {
	uint32_t ifindex; /* 0 if the address has a label that does not tell its interface */
	struct teplane_address prefix; /* its host bits may be set */
};

typedef LIST(struct subnet) subnet_list; /* by ifindex */

/* Reads them anew, in place of those that the list has. False if the kernel does not tell. */
bool subnets_read(subnet_list *subnets);
bool subnets_contain(const subnet_list *subnets, uint32_t ifindex,
		     const struct teplane_address *address);

#endif
