/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _TE_NEIGHBOUR_VIA_H
#define _TE_NEIGHBOUR_VIA_H

#include <linux/in6.h>

/* A neighbour's address. With family AF_UNSPEC, the neighbour is each packet's own destination. */
struct te_via {
	union {
		__be32 ipv4;
		struct in6_addr ipv6;
	};
	unsigned long family;		/* a whole word, so the hash key has no padding */
};

#endif
