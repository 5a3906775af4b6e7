/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's kind of route for one of our next hops. Netfilter reads a packet's route: masquerade
 * picks its address by the gateway, and MSS clamping goes by the MTU. Nothing is sent by it.
 */
#ifndef _TE_NEIGHBOUR_DST_H
#define _TE_NEIGHBOUR_DST_H

#include <net/dst.h>

#include "via.h"

/* The routes to one neighbour. There is one for each family and each overhead that is in use. */
struct te_dsts {
	struct te_dst *first;
};

struct te_dst_key {
	struct net_device *dev;
	const struct te_via *via;
	bool ipv6;
	unsigned int overhead;		/* the bytes that labels will add */
};

struct dst_entry *te_dsts_get(struct te_dsts *dsts, const struct te_dst_key *key, unsigned int mtu);
void te_dsts_free(struct te_dsts *dsts);

#endif
