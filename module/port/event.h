/* SPDX-License-Identifier: GPL-2.0 */
/* An event for te_announce(). The comment on each field names the notifications that use it. */
#ifndef _TE_PORT_EVENT_H
#define _TE_PORT_EVENT_H

#include <linux/types.h>
#include <teplane.h>

/* PACKET_NTF and REPAIR_NTF may be announced in any context. The others need RTNL. */
struct te_event {
	enum teplane_cmd cmd;			/* one of the notifications */
	u32 label;				/* LABEL; PACKET, or 0 if a route matched */
	const struct te_port *port;		/* PORT; REPAIR, once the station is found */
	union {
		const struct te_gateway *gateway;	/* HOP */
		const struct te_group *group;		/* GROUP */
		const struct te_match *match;		/* ROUTE */
		const struct te_route_key *key;		/* PACKET */
		u64 station;				/* REPAIR */
	};
	union {
		const struct te_target *target;		/* ROUTE and LABEL */
		enum teplane_repair repair;
	};
};

#endif
