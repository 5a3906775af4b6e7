/* SPDX-License-Identifier: GPL-2.0 */
/* What is known about the far end of a bridged port. */
#ifndef _TE_BRIDGE_LINK_H
#define _TE_BRIDGE_LINK_H

#include <linux/if_ether.h>
#include <teplane.h>

#include "limit.h"

struct te_device;
struct te_port;
struct work_struct;

/* Written under the bridge's lock. Times are in jiffies. */
struct te_link {
	u8 state;			/* enum teplane_link; down for a port of another role */
	bool host_only;
	bool stale;			/* the stations behind it are yet to be dropped */
	bool led_to_switch;		/* when it became @stale */
	bool talking;			/* frames have come since it fell silent */
	u8 slot;

	/* Unicast frames read none of the rest. */
	u8 peer[ETH_ALEN] ____cacheline_aligned_in_smp;	/* the switch last heard */
	unsigned int stations;
	u32 rtt_ms;
	u32 peer_clock;			/* less ours, at its last hello */
	unsigned long peer_interval;
	unsigned long greeted;		/* its last hello */
	unsigned long alive;		/* a time at which it is known to have worked */
	unsigned long sampled;
	u64 packets;			/* received, when it was @sampled */
	struct te_limit new_peers;
	struct te_limit answers;
};

bool te_link_set_state(struct te_link *link, enum teplane_link state);
void te_links_wake(struct te_device *te);
void te_links_work(struct work_struct *work);

/* These need RTNL. */
void te_link_update(struct te_port *port);
void te_link_close(struct te_port *port);
void te_link_set_host_only(struct te_port *port, bool host_only);

static __always_inline bool te_link_is_host(const struct te_link *link)
{
	return READ_ONCE(link->state) == TEPLANE_LINK_HOST;
}

static __always_inline bool te_link_is_switch(const struct te_link *link)
{
	return READ_ONCE(link->state) == TEPLANE_LINK_SWITCH;
}

static inline bool te_link_has_peer(const struct te_link *link)
{
	u8 state = READ_ONCE(link->state);

	return state == TEPLANE_LINK_SWITCH || state == TEPLANE_LINK_GREETING;
}

/* True if it carries stations' frames. */
static __always_inline bool te_link_is_open(const struct te_link *link)
{
	u8 state = READ_ONCE(link->state);

	return state == TEPLANE_LINK_HOST || state == TEPLANE_LINK_SWITCH;
}

#endif
