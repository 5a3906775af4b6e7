/* SPDX-License-Identifier: GPL-2.0 */
/* Adds ports to a device, changes their roles, and removes them. All under RTNL. */
#ifndef _TE_DEVICE_ENSLAVE_H
#define _TE_DEVICE_ENSLAVE_H

#include "port/port.h"

int te_port_check_free(struct net_device *dev, struct netlink_ext_ack *extack);
int te_port_check_role(const struct te_port *port, enum teplane_role role,
		       struct netlink_ext_ack *extack);
int te_ports_check_room(unsigned int count, struct netlink_ext_ack *extack);
struct te_port *te_port_create(struct te_device *te, struct net_device *dev,
			       struct netlink_ext_ack *extack);
int te_port_attach(struct te_port *port, struct netlink_ext_ack *extack);
struct te_port *te_port_discard(struct te_port *port);
void te_port_join(struct te_port *port);
void te_port_start(struct te_port *port);
int te_port_add(struct te_device *te, struct net_device *dev, struct netlink_ext_ack *extack);

int te_port_prepare_role(struct te_port *port, enum teplane_role role);
void te_port_release_role(struct te_port *port, enum teplane_role role);
void te_port_take_role(struct te_port *port, enum teplane_role role);

void te_port_changed(struct te_port *port);
void te_port_announce(struct te_port *port);
void te_port_follow_link(struct te_port *port, bool going_down);
void te_ports_update_routing(struct te_device *te);
void te_ports_follow_routes(struct te_device *te);
void te_port_del(struct te_port *port);

#endif
