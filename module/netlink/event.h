/* SPDX-License-Identifier: GPL-2.0 */
/* What the module tells netlink listeners. Each costs a test while there are none. */
#ifndef _TE_NETLINK_EVENT_H
#define _TE_NETLINK_EVENT_H

#include "table/route.h"

struct te_device;
struct te_gateway;
struct te_group;
struct te_labels;
struct te_port;

/* Any context. A packet has met a notify entry: @label, or a route if that is 0. */
void te_event_notify(struct te_device *te, const struct te_route_key *key, u32 label);
/* Any context. @way is NULL until the station has been found. */
void te_event_repair(const struct te_device *te, u64 key, enum teplane_repair stage,
		     const struct te_port *way);

/* RTNL. */
void te_event_device(const struct te_device *te);
void te_event_device_del(const struct te_device *te);
void te_event_port(const struct te_port *port);
void te_event_port_del(const struct te_port *port);
void te_event_gateway(const struct te_gateway *gateway);
void te_event_group_del(const struct te_device *te, const struct te_group *group);
void te_event_route(const struct te_routes *routes, const struct te_match *match,
		    struct te_target target);
void te_event_route_del(const struct te_routes *routes, const struct te_match *match,
			enum teplane_owner owner);
void te_event_label(struct te_labels *labels, u32 label, struct te_target target);
void te_event_label_del(const struct te_labels *labels, u32 label, enum teplane_owner owner);

#endif
