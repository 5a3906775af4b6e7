/* SPDX-License-Identifier: GPL-2.0 */
/* Adds ports to a device, changes their roles, and removes them. All under RTNL. */
#ifndef _TE_DEVICE_ENSLAVE_H
#define _TE_DEVICE_ENSLAVE_H

#include "port/port.h"

struct te_port *te_port_add(struct te_device *te, struct net_device *dev, enum teplane_role role,
			    bool host_only, struct netlink_ext_ack *extack);
int te_port_set_role(struct te_port *port, enum teplane_role role, struct netlink_ext_ack *extack);
void te_port_changed(struct te_port *port);
void te_port_announce(struct te_port *port);
void te_port_follow_link(struct te_port *port, bool going_down);
void te_ports_follow_routes(struct te_device *te);
void te_port_del(struct te_port *port);

#endif
