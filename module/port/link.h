/* SPDX-License-Identifier: GPL-2.0 */
/* What is known about the far end of a bridged port. bridge/ maintains it. */
#ifndef _TE_PORT_LINK_H
#define _TE_PORT_LINK_H

#include <linux/if_ether.h>
#include <teplane.h>

#include "lib/limit.h"

/* Written under the bridge's lock. Times are in jiffies. */
struct te_link {
	u8 state;			/* enum teplane_link; down for a port of another role */
	bool host_only;
	bool stale;			/* its stations have yet to be forgotten */
	bool led_to_switch;		/* it was a switch link when it became @stale */
	bool talking;			/* frames have come since the link fell silent */
	u8 slot;

	/* Unicast frames read none of the rest. */
	u8 peer[ETH_ALEN] ____cacheline_aligned_in_smp;	/* the switch last heard */
	unsigned int stations;
	u32 rtt_ms;
	u32 peer_clock;			/* the peer's clock less ours, at its last hello */
	unsigned long peer_interval;
	unsigned long greeted;		/* when the peer's last hello came */
	unsigned long alive;		/* when the link was last known to work */
	unsigned long sampled;
	u64 packets;			/* the port's rx count at the time @sampled */
	struct te_limit new_peers;
	struct te_limit answers;
};

static inline bool te_link_is_host(const struct te_link *link)
{
	return READ_ONCE(link->state) == TEPLANE_LINK_HOST;
}

static inline bool te_link_is_switch(const struct te_link *link)
{
	return READ_ONCE(link->state) == TEPLANE_LINK_SWITCH;
}

static inline bool te_link_has_peer(const struct te_link *link)
{
	u8 state = READ_ONCE(link->state);

	return state == TEPLANE_LINK_SWITCH || state == TEPLANE_LINK_GREETING;
}

/* True if the link carries stations' frames. */
static inline bool te_link_is_open(const struct te_link *link)
{
	u8 state = READ_ONCE(link->state);

	return state == TEPLANE_LINK_HOST || state == TEPLANE_LINK_SWITCH;
}

#endif
